import { Session } from "node:inspector/promises";
import { on, Suspense, use, useAction, useForm, useState } from "pagewire";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { createWorld, openLine, run } from "./line.ts";

const ORDER = { order: { id: 41, cents: 1000 }, clock: 0, messages: [{ id: 0 }] };

/** `body` is that of a component, which has the world's data and some state in scope. */
async function show(body, { first = ORDER, scope = {}, memo = false } = {}) {
  const line = await openLine({ memo });
  const world = createWorld(first);
  const calls = [];
  const act = (...args) => void calls.push(args.join());
  const source = `function result() {
    const { order, clock, messages } = useWorld();
    const [text, setText] = useState("");
    const [count, setCount] = useState(0);
    ${body}
  }`;
  const hooks = { on, Suspense, use, useAction, useForm, useState, useWorld: world.useWorld };
  await line.show(await run(source, { ...hooks, act, z, ...scope }));
  /** Does these things before the user sees the effect of any. */
  async function unseen(...steps) {
    line.setDelay(100);
    for (const step of steps) {
      if (typeof step === "string") line.click(step);
      else if (typeof step === "function") step();
      else world.set(step);
      await line.deliverUp();
    }
    await line.catchUp();
  }
  return { line, world, calls, unseen };
}

describe("a click that crosses another user's change", () => {
  test.each([
    ["from 0", 0, 5000],
    ["from null", null, 5000],
    ["from false", false, true],
    ["to an empty string", "x", ""],
    ["in a date", new Date(0), new Date(1)],
    ["in a map", new Map([[1, { a: 1 }]]), new Map([[1, { a: 2 }]])],
    ["in the middle of a long text", `${"a".repeat(300)}1${"a".repeat(300)}`, `${"a".repeat(300)}2${"a".repeat(300)}`],
  ])("%s is dropped with a notice, and the next one runs", async (_, before, after) => {
    const first = { ...ORDER, order: { cents: before } };
    const { line, calls, unseen } = await show("return <button onClick={() => act(order.cents)} />;", { first });
    await unseen({ order: { cents: after } }, "button");
    expect([calls, line.drops]).toEqual([[], 1]);
    await expect.poll(() => line.document.querySelector("#pagewire-notice")?.textContent).toContain("not carried out");
    await unseen("button");
    expect(calls).toEqual([[after].join()]);
  });

  test.each([
    "<button onClick={on({ stop: true }, () => act(order.id))} />",
    "<button onClick={useAction(() => act(order.id))} />",
    "<button onClick={act.bind(null, order.id)} />",
    "<button {...{ onClick() { act(order.id); } }} />",
    "<form onSubmit={() => act(order.id)}><button /></form>",
    "<form {...useForm(z.object({}), { onSubmit: () => act(order.id) }).props}><button /></form>",
  ])("is dropped for %s, but not for a new copy of the same data", async (jsx) => {
    const { line, calls, unseen } = await show(`return ${jsx};`);
    await unseen({}, "button");
    await unseen({ order: { id: 52 } }, "button");
    expect([calls.map((call) => call.split(",")[0]), line.drops]).toEqual([["41"], 1]);
  });
});

test("across a deploy, a handler in a row that cannot be compared drops no other's events", async () => {
  const { line, calls } = await show(
    "return [1, 2].map((id) => <p key={id}><i onClick={uncompiled(() => act('i'))} /><b onClick={() => act(id)} /></p>);",
    { scope: { uncompiled: (task) => () => task() } },
  );
  await line.deploy();
  for (const selector of ["i", "b"]) line.click(selector);
  await line.catchUp();
  expect([calls, line.drops]).toEqual([["1"], 1]);
});

test("a handler that others have replaced cannot be run for long, whatever the browser says that it saw", async () => {
  const scope = { uncompiled: (task) => () => task() };
  const { line, world, calls, unseen } = await show("return <button onClick={uncompiled(() => act(order.id))} />;", {
    scope,
  });
  await unseen({ order: { id: 52 } }, "button");
  line.setDelay(20_000);
  world.set({ order: { id: 63 } });
  await line.settle();
  line.click("button");
  await line.pass(11_000);
  await line.deliverUp();
  await line.catchUp();
  expect([calls, line.drops]).toEqual([["41"], 1]);
});

describe("the user's own clicks", () => {
  test("count before a later click", async () => {
    const { line, calls, unseen } = await show(
      `return <><i onClick={() => setText("B")} /><button onClick={() => act(order.id, text)} /></>;`,
    );
    await unseen("i", "button");
    expect([calls, line.drops]).toEqual([["41,B"], 0]);
  });

  test("all count where the handler builds on its own state, also through a prop", async () => {
    const { calls, unseen } = await show(`
      const change = (next) => { act(next); setCount(next); };
      return <><button onClick={() => { act(count + 1); setCount(count + 1); }} /><i onClick={() => change(count + 1)} /></>;`);
    await unseen("button", "button", "i", "i");
    expect(calls).toEqual(["1", "2", "3", "4"]);
  });

  test.each(["() => setRows(rows.filter((other) => other !== row))", "() => remove(row)"])(
    "all count where each row has the handler %s, and the list has changed unseen",
    async (handler) => {
      const scope = { later: {} };
      const { line, unseen } = await show(
        `const [rows, setRows] = useState([1, 2, 3]);
        const remove = (row) => setRows(rows.filter((other) => other !== row));
        later.add = () => setRows((rows) => [...rows, 4]);
        return <p>{rows.map((row) => <b key={row} id={"row" + row} onClick={${handler}}>{row}</b>)}</p>;`,
        { scope },
      );
      await unseen("#row1", () => scope.later.add(), "#row3");
      expect([line.document.querySelector("p").textContent, line.drops]).toEqual(["24", 0]);
    },
  );

  test("all count where the state that they read has an updater", async () => {
    const { calls, unseen } = await show(
      "return <button onClick={() => { if (count < 9) act(count); setCount((now) => now + 1); }} />;",
    );
    await unseen("button", "button", "button");
    expect(calls).toEqual(["0", "1", "2"]);
  });

  test.each([
    "const { id } = [{ id: 7 }, { id: 8 }][count]; const go = () => act(id)",
    "const ids = [7, 8]; const go = () => act(ids[count])",
  ])("approve one record when they repeat: %s", async (code) => {
    const { calls, unseen } = await show(`${code}; return <button onClick={() => { go(); setCount(count + 1); }} />;`);
    await unseen("button", "button");
    expect(calls).toEqual(["7"]);
  });

  test("approve one record when they repeat, although a message names it", async () => {
    const { calls, unseen } = await show(`
      const [toast, setToast] = useState("");
      const { id } = [{ id: 7 }, { id: 8 }][count];
      return <button onClick={() => { act(id); setToast("Approved " + id); setCount(count + 1); }}>{toast}</button>;`);
    await unseen("button", "button");
    expect(calls).toEqual(["7"]);
  });

  describe.each([
    ["in the same component", "const chosen = messages[count];", "<button onClick={() => act(chosen.id)} />"],
    ["in useMemo", "const chosen = useMemo(() => messages[count]);", "<button onClick={() => act(chosen.id)} />"],
    ["as a prop", "", "<Card chosen={messages[count]} />"],
  ])("that pick another record %s", (where, code, jsx) => {
    const first = { ...ORDER, messages: [{ id: 7 }, { id: 8 }] };
    async function showCard() {
      let page;
      const act = (id) => page.calls.push(String(id));
      const Card = await run("const result = ({ chosen }) => <button onClick={() => act(chosen.id)} />;", { act });
      const body = `${code} return <><i onClick={() => setCount(count + 1)} />${jsx}</>;`;
      page = await show(body, { first, scope: { Card, useMemo: (make) => make() } });
      return page;
    }

    test("act on that record", async () => {
      const { calls, unseen } = await showCard();
      await unseen("i", "button");
      expect(calls).toEqual(["8"]);
    });

    test("are dropped if another user has changed that record meanwhile", async () => {
      const { line, calls, unseen } = await showCard();
      await unseen({ messages: [{ id: 7 }, { id: 9 }] }, "i", "button");
      expect([calls, line.drops]).toEqual([[], 1]);
    });

    test("are dropped if it has changed during a deploy", async () => {
      const { line, world, calls } = await showCard();
      await line.deploy();
      world.set({ messages: [{ id: 7 }, { id: 9 }] });
      for (const selector of ["i", "button"]) line.click(selector);
      await line.catchUp();
      expect([calls, line.drops]).toEqual([[], 1]);
    });

    if (where !== "as a prop")
      test("run if another user has changed something else", async () => {
        const { calls, unseen } = await showCard();
        await unseen({ clock: 1 }, "i", "button");
        expect(calls).toEqual(["8"]);
      });
  });

  test.each(["delay", "deploy"])("fall with an earlier click that was dropped, across a %s", async (fault) => {
    const { line, world, calls, unseen } = await show(`
      const [ticked, setTicked] = useState([41, 7]);
      return (
        <>
          <i onClick={() => { act("untick", order.id); setTicked(ticked.filter((id) => id !== order.id)); }} />
          <button onClick={() => act("delete", ticked)} />
        </>
      );`);
    if (fault === "delay") await unseen({ order: { id: 52 } }, "i", "button");
    else {
      await line.deploy();
      world.set({ order: { id: 52 } });
      for (const selector of ["i", "button"]) line.click(selector);
      await line.catchUp();
    }
    expect([calls, line.drops]).toEqual([[], 2]);
    await unseen("button");
    expect(calls).toEqual(["delete,41,7"]);
  });

  test("do not fall with a dropped click that would have set no state", async () => {
    const { line, world, calls } = await show(
      "return <><i onClick={() => act(order.id)} /><b onClick={() => act(count)} /></>;",
    );
    await line.deploy();
    world.set({ order: { id: 52 } });
    for (const selector of ["i", "b"]) line.click(selector);
    await line.catchUp();
    expect([calls, line.drops]).toEqual([["0"], 1]);
  });

  test("act on nothing while a Suspense around them still shows the last record", async () => {
    const bob = {};
    const names = [Promise.resolve("Ann"), new Promise((resolve) => Object.assign(bob, { resolve }))];
    const Detail = await run("const result = ({ id }) => <b>{use(names[id])}</b>;", { use, names });
    const { line, calls } = await show(
      `return <><i onClick={() => setCount(1)} /><Suspense><Detail id={count} /><button onClick={() => act(count)} /></Suspense></>;`,
      { scope: { Detail } },
    );
    await expect.poll(() => line.settle().then(() => line.document.querySelector("b"))).toBeTruthy();
    const clickAndRead = async (selector) => {
      line.setDelay(1);
      line.click(selector);
      await line.pass(1);
      await line.pass(1);
      return [line.document.querySelector("b").textContent, ...calls];
    };
    expect([await clickAndRead("i"), await clickAndRead("button"), line.drops]).toEqual([["Ann"], ["Ann"], 1]);
    bob.resolve("Bob");
    await expect.poll(() => line.catchUp().then(() => line.document.querySelector("b").textContent)).toBe("Bob");
    expect(await clickAndRead("button")).toEqual(["Bob", "1"]);
  });
});

describe.each([1, 10])("at 200 ms and %i changes a second", (rate) => {
  /** Lets time pass in steps of 50 ms, while a clock ticks and messages come. */
  function clockOf({ line, world }) {
    let elapsed = 0;
    line.setDelay(100);
    return async (ms) => {
      for (let left = ms; left > 0; left -= 50) {
        elapsed += 50;
        const clock = Math.floor((elapsed * rate) / 1000);
        if (clock !== world.value.clock) world.set({ clock, messages: [{ id: clock }] });
        await line.pass(50);
      }
    };
  }

  test.each(["act(order.id, 'CPU at ' + clock)", "act(order.id, count, clock); setCount(count + 1)"])(
    "clicks on %s run with the time on screen",
    async (code) => {
      const page = await show(`return <button onClick={() => { ${code}; }}>{clock}</button>;`);
      const pass = clockOf(page);
      const shown = [];
      for (let click = 0; click < 100; click++) {
        await pass(150);
        shown.push(page.line.document.querySelector("button").textContent);
        page.line.click("button");
      }
      await page.line.catchUp();
      expect([page.calls.length + page.line.drops, page.line.drops <= 5]).toEqual([100, true]);
      expect(page.calls.slice(-90).map((call) => /\d+$/.exec(call)[0])).toEqual(shown.slice(-90));
    },
  );

  test("a click is still dropped for a value that has changed once", async () => {
    const page = await show("return <button onClick={() => act(order.cents, clock)} />;");
    await clockOf(page)(3000);
    await page.unseen({ order: { cents: 98_765 } }, "button");
    expect([page.calls, page.line.drops]).toEqual([[], 1]);
  });

  test("no keystroke is lost, and Send right after the last has the whole text and the last message seen", async () => {
    const page = await show(`
      function send() {
        act("send", text, messages.at(-1).id);
      }
      return (
        <>
          <input value={text} onInput={({ value }) => { setText(value); act("key", text.length, clock); }} />
          <button onClick={() => send()}>{messages.at(-1).id}</button>
        </>
      );`);
    const pass = clockOf(page);
    for (const letter of "abcdefghijklmnopqrstuvwxyz".repeat(4)) {
      await pass(50);
      page.line.type("input", letter);
    }
    const seen = page.line.document.querySelector("button").textContent;
    page.line.click("button");
    await pass(300);
    expect(page.line.drops).toBe(0);
    expect(page.calls.slice(0, -1).map((call) => Number(call.split(",")[1]))).toEqual([...Array(104).keys()]);
    expect(page.calls.at(-1)).toBe(`send,${"abcdefghijklmnopqrstuvwxyz".repeat(4)},${seen}`);
  });
});

test("no getter, trap or function of the app's runs because a handler exists, and coverage says so", async () => {
  const touched = [];
  const note = (what) => touched.push(what);
  const traps = new Proxy({}, { get: (_, trap) => () => note(trap) });
  class Post {
    get comments() {
      return note("comments");
    }
    toJSON = () => note("toJSON");
    toString = () => note("toString");
    [Symbol.iterator] = () => note("iterator");
  }
  const make = () => ({
    post: Object.assign(new Post(), {
      failure: Object.defineProperty(new Error(), "message", { get: () => note("message") }),
      heir: Object.create(new Proxy({}, traps)),
      list: Object.defineProperty([], 0, { get: () => note("item") }),
    }),
    api: new Proxy(() => {}, traps),
    lazy: {
      get rows() {
        return note("rows");
      },
    },
  });
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true });
  const { line, unseen } = await show(
    `const { post, api, lazy } = make();
    async function neverClicked() {
      await Promise.all([post.comments, api.users.list(), lazy.rows, act(post, api, lazy, order.id)]);
    }
    return <p onClick={() => act(post.comments, lazy.rows)}><i onClick={neverClicked} /><b onClick={api} /></p>;`,
    { scope: { make }, memo: true },
  );
  await unseen({ order: { id: 52 } });
  await line.deploy();
  await line.catchUp();
  const { result } = await session.post("Profiler.takePreciseCoverage");
  session.disconnect();
  const counts = (name) =>
    result.flatMap(({ functions }) =>
      functions.filter((each) => each.functionName === name).map(({ ranges }) => ranges[0].count),
    );
  expect([touched, Math.max(...counts("neverClicked")), Math.max(...counts("result")) > 1]).toEqual([[], 0, true]);
});
