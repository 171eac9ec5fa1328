import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { FIRST_RELEASE } from "../support/released.ts";
import { openRecords } from "./records-app.ts";

const browser = useBrowser();

/** `PAGEWIRE_TEST_SEEDS=1,2,3` runs others. A seed fixes the steps; how they interleave is up to the machine. */
const SEEDS = process.env.PAGEWIRE_TEST_SEEDS?.split(",").map(Number) ?? [1];
const STEPS = 250;

const WRITES = ["star", "remove", "approve", "yes", "yes", "type", "type", "type"];
const ACTIONS = [...WRITES, "ask", "ask", "open"];

/** Runs in the page. It does one thing, and notes what was on screen at that very moment. */
function act([kind, choice, action]) {
  if (!window.actions) {
    window.actions = [];
    for (const name of ["drop", "fail"]) {
      window.onPage(name, ({ element, reason }) => {
        element.reports = (element.reports ?? 0) + 1;
        element.interruptions = (element.interruptions ?? 0) + (reason === "interrupted");
      });
    }
  }
  const all = document.querySelectorAll(`.${kind}`);
  const element = all[choice % all.length];
  if (!element) return;
  const id = element.closest("[data-record]").querySelector("b").textContent;
  // As in a browser, a click comes after the user's own earlier ones, whether or not the page shows their effect yet.
  const earlier = { yes: ".ask", remove: ".remove" }[kind];
  window.actions.push({
    action,
    kind,
    id,
    followsOwn: !!earlier && !!document.querySelector(`${earlier}[data-pending]`),
    account: document.querySelector("#user").textContent,
    element,
    text: element.value?.[0],
  });
  if (kind === "type") {
    element.value += ` ${action}`;
    element.dispatchEvent(new InputEvent("input", { bubbles: true }));
  } else element.dispatchEvent(new MouseEvent("click", { bubbles: true, clientX: action }));
}

function readActions() {
  const elements = [...new Set(window.actions.map(({ element }) => element))];
  return window.actions.map(({ element, ...action }) => {
    const { reports = 0, interruptions = 0 } = element;
    return { ...action, element: elements.indexOf(element), reports, interruptions };
  });
}

function randomness(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: STEPS * 10 });
  const below = (limit) => numbers.pop() % limit;
  return { below, pick: (choices) => choices[below(choices.length)] };
}

async function simulate(app, seed) {
  const random = randomness(seed);
  const tab = await openRecords(app, browser, "/simulation", { user: "ann" });
  const { page, proxy, user } = tab;
  const accounts = ["ann", "bob"];
  const unused = [..."DEFGHIJKLMNOPQRSTUVWXYZ"];
  let ids = ["A", "B", "C"];
  let outage = 0;
  proxy.setDelay(15);
  const faults = {
    write() {
      const next = unused.shift() ?? ids.shift();
      ids = ids.toSpliced(random.below(ids.length + 1), 0, next).slice(0, 8);
      return tab.change({ ids });
    },
    async cut() {
      proxy.refuseConnections();
      proxy.cut();
      outage = 2 + random.below(8);
    },
    deploy: () => faults.restart("SIGTERM"),
    kill: () => faults.restart("SIGKILL"),
    async restart(signal) {
      proxy.refuseConnections();
      await app.restart(signal);
      outage = 2 + random.below(8);
    },
    async switch() {
      await faults.cut();
      await tab.logIn(accounts.reverse()[0]);
    },
  };
  const kinds = [...Array(8).fill("write"), "cut", "cut", "cut", "deploy", "kill", "kill", "switch"];
  for (let step = 1; step <= STEPS; step++) {
    if (random.below(5)) await page.evaluate(act, [random.pick(ACTIONS), random.below(100), step]);
    else await faults[random.pick(kinds)]();
    if (outage && !--outage) await tab.reconnect();
    // The user's pace, which is sometimes within a round trip and sometimes not.
    await sleep(random.pick([0, 0, 10, 60]));
  }
  await tab.reconnect();
  return { actions: await page.evaluate(readActions), writes: user.log().map((line) => JSON.parse(line)) };
}

/** Every write names the record and account that were on screen, none happens twice, and each took effect or was reported. */
function violationsOf({ actions, writes }) {
  const violations = [];
  const unexplained = new Map();
  const repeated = new Map();
  const add = (counts, { element }) => counts.set(element, (counts.get(element) ?? 0) + 1).get(element);
  for (const action of actions.filter(({ kind }) => WRITES.includes(kind))) {
    const own = writes.filter((write) => write.action === action.action);
    const name = `${action.kind} ${action.action} on ${action.id} by ${action.account}`;
    for (const { id, account, text = id } of own) {
      // A field may show text that is typed under one record while the heading has the next. It must then not be saved.
      if ((id !== action.id && !action.followsOwn) || account !== action.account || text !== id)
        violations.push(`wrong: ${name} wrote ${text} to ${id} as ${account}`);
    }
    // An edit says what a field holds, so one that was reported as interrupted is sent again.
    const mayRepeat = action.kind === "type" && own.length > 1 && add(repeated, action) <= action.interruptions;
    if (own.length > 1 && !mayRepeat) violations.push(`twice: ${name}`);
    if (!own.length && add(unexplained, action) > action.reports) violations.push(`silent: ${name}`);
  }
  return violations;
}

test.each(SEEDS)(
  "with seed %i no write is wrong or repeated, and no action is lost in silence",
  async (seed) => {
    const outcome = await simulate(await startApp({ fixture: "records", mode: "build" }), seed);
    expect(violationsOf(outcome)).toEqual([]);
    // Dropping everything would satisfy the rest.
    expect(outcome.writes.length).toBeGreaterThan(
      outcome.actions.filter(({ kind }) => WRITES.includes(kind)).length / 2,
    );
  },
  180_000,
);

test("the same steps find wrong writes in the first release", async () => {
  const files = { "money.ts": "export class Money {}" };
  const outcome = await simulate(
    await startApp({ fixture: "records", mode: "build", release: FIRST_RELEASE, files }),
    SEEDS[0],
  );
  expect(violationsOf(outcome)).toContainEqual(expect.stringMatching(/^wrong/));
}, 180_000);
