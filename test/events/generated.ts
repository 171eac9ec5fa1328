import fc from "fast-check";
import { createWorld, run } from "./line.ts";

/** What a handler does. Each comes out as `(event) => { ran(event.clientX); … }`. */
const BODIES = [
  "act(order.id)",
  "act(order)",
  "act(number, order.cents + shipping)",
  "act(label + order.id)",
  "act(order.id, !order.open)",
  "act(order.id, order.cents); setNote(order.cents / 100)",
  "if (order.open) act(choice)",
  "act(total)",
  "act(choice, clock)",
  "act(note)",
  "act(count + 1); setCount(count + 1)",
  "const next = count + 2; act(next); setCount(next)",
  "setCount(count + 1)",
  "setCount((now) => now + shipping)",
  "setChoice(choice === 'tea' ? 'jam' : 'tea')",
  "setNote(order.id)",
  "setPlace((place + 1) % 3)",
  "act(rows[place].id); setPlace((place + 1) % 3)",
  "act(data.order.id, data.rows[place].cents)",
  "act(current.id, current.cents)",
  "act(current); setNote(current.id); setPlace((place + 1) % 3)",
  "pay(order.cents)",
  "commands.find((command) => command.name === 'send').run()",
];

const ROW_BODIES = ["act(row.id)", "act(row.id, row.cents)", "act(row, choice)", "setNote(row.id)", "pay(row.cents)"];

/** How a handler gets to its button. */
const FORMS = [
  (handler, id) => `<button class="${id}" onClick={${handler}} />`,
  (handler, id) => `<Button class="${id}" onClick={${handler}} />`,
  (handler, id) => `<Relay id="${id}" onGo={${handler}} />`,
  (handler, id) => `<button class="${id}" onClick={withLog(${handler})} />`,
  (handler, id) => `<button class="${id}" onClick={uncompiled(${handler})} />`,
];

const HELPER = "const withLog = (task) => async (event) => { try { await task(event); } catch { act(null); } };";

const CHANGES = [
  ({ order }) => ({ order: { ...order, id: order.id + 11 } }),
  ({ order }) => ({ order: { ...order, cents: order.cents ? 0 : 98765 } }),
  ({ order }) => ({ order: { ...order, open: !order.open } }),
  ({ shipping }) => ({ shipping: shipping + 1 }),
  ({ clock }) => ({ clock: clock + 1 }),
  ({ rows: [first, second, ...rest] }) => ({ rows: [second, first, ...rest] }),
  ({ rows }) => ({ rows: rows.with(1, { ...rows[1], cents: rows[1].cents + 1 }) }),
  () => ({}),
];

const CONTROLS = 4;

const index = (list) => fc.noBias(fc.nat(list.length - 1));
const control = (bodies) => fc.tuple(index(bodies), index(FORMS));
const step = fc.oneof(
  { weight: 2, arbitrary: fc.record({ click: fc.noBias(fc.nat(CONTROLS + 2)) }) },
  { weight: 1, arbitrary: fc.record({ change: index(CHANGES) }) },
);
const round = fc.record({
  fault: fc.noBias(fc.constantFrom("delay", "delay", "delay", "delay", "cut", "deploy")),
  pause: fc.constantFrom(100, 10_000),
  steps: fc.array(step, { minLength: 2, maxLength: 5 }),
});

/** Pages, each with rounds in which the user clicks and others change data, and the user sees none of it until the end. */
export function generate(seed, count) {
  const cases = fc.record({
    controls: fc.array(control(BODIES), { minLength: CONTROLS, maxLength: CONTROLS }),
    row: control(ROW_BODIES),
    key: fc.noBias(fc.constantFrom("key={row.id}", "key={at}", "")),
    rounds: fc.array(round, { minLength: 2, maxLength: 2 }),
  });
  return fc.sample(cases, { seed, numRuns: count });
}

export function sourceOf({ controls, row, key }, withHelper = true) {
  const button = (bodies, [body, form], id) => FORMS[form](`(event) => { ran(event.clientX); ${bodies[body]}; }`, id);
  return `${withHelper ? HELPER : ""}
    const Button = (props) => <button {...props} />;
    const Relay = ({ id, onGo }) => <button className={id} onClick={(event) => onGo(event)} />;
    const Card = ({ row, choice }) => ${button(ROW_BODIES.slice(0, 3), [row[0] % 3, row[1]], `c${CONTROLS}`)};
    function result() {
      const data = useWorld();
      const { order, shipping, clock, label, rows } = data;
      const [count, setCount] = useState(1);
      const [choice, setChoice] = useState('tea');
      const [note, setNote] = useState(0);
      const [place, setPlace] = useState(0);
      const number = order.id;
      const total = (order.cents + 1) * count;
      const current = rows[place];
      const commands = [{ name: 'send', run() { act(order.id, choice); } }];
      function pay(cents) {
        act(order.id, cents, count);
      }
      return (
        <div>
          ${controls.map((each, at) => button(BODIES, each, `c${at}`)).join("\n")}
          <Card row={rows[place]} choice={choice} />
          <ul>{rows.map((row, at) => <li ${key}>${button(ROW_BODIES, row, "r")}</li>)}</ul>
        </div>
      );
    }`.replaceAll(" class=", " className=");
}

export function firstData(rows = 3, label = "INV-") {
  const order = { id: 41, cents: 1000, open: true };
  return {
    order,
    shipping: 5,
    clock: 0,
    label,
    rows: Array.from({ length: rows }, (_, id) => ({ id, cents: id * 10 })),
  };
}

export const selectorOf = (click) => (click <= CONTROLS ? `.c${click}` : `li:nth-child(${click - CONTROLS}) .r`);

export const changeIn = (world, change) => world.set(CHANGES[change](world.value));

/** The names that a page's text needs, and the outward calls of each click that has run. */
export function recorder(world, useState) {
  const calls = new Map();
  let current;
  const scope = {
    useState,
    useWorld: world.useWorld,
    ran(number) {
      current = [];
      calls.set(number, current);
    },
    act: (...args) => current.push(args),
    uncompiled: (task) => (event) => task(event),
  };
  return { calls, scope };
}

/** Plays a case on Pagewire. Gives the calls of the clicks that ran, by their numbers, and how many were reported as dropped. */
export async function play(line, each, { data = firstData(), edit = (text) => text, helperApart = false } = {}) {
  const world = createWorld(data);
  const { calls, scope } = recorder(world, line.scope.useState);
  if (helperApart) scope.helper = await run(`${HELPER} const result = withLog;`, scope, { file: "helper.ts" });
  const source = (helperApart ? "const withLog = helper;" : "") + sourceOf(each, !helperApart);
  await line.show(await run(edit(source), scope));
  line.drops = 0;
  let clicks = 0;
  for (const { fault, pause, steps } of each.rounds) {
    await line.pass(pause);
    if (fault === "delay") line.setDelay(100);
    else await line[fault]();
    for (const { click, change } of steps) {
      if (click === undefined) changeIn(world, change);
      else line.click(selectorOf(click), ++clicks);
      // Clicks reach the server in between, but no answer comes back.
      await line.pass(1);
      if (fault === "delay" && click !== undefined) await line.deliverUp();
    }
    await line.catchUp();
  }
  return { calls, clicks, drops: line.drops };
}
