import { join } from "node:path";
import { simulateApp } from "../../support/simulated/app.ts";
import { readSources } from "../../support/simulated/modules.ts";
import { seededRandom } from "../../support/simulated/random.ts";

const STEPS = 70;

export const APP = readSources(join(import.meta.dirname, "app"));

export const WRITES = ["star", "remove", "approve", "yes", "yes", "type", "type", "type", "count", "save"];
const ACTIONS = [...WRITES, "ask", "ask", "open"];

/** Each with how often it happens. A seed has about half of them, since one fault can hide what another would show. */
const FAULTS = { write: 8, cut: 3, stall: 2, halfClose: 1, deploy: 2, outage: 1, crash: 2, switch: 1 };

/** What the user did, and what was on screen at that very moment. */
export type Action = {
  number: number;
  kind: string;
  id: string;
  account: string;
  /** As in a browser, a click comes after the user's own earlier ones, whether or not the page shows their effect yet. */
  followsOwn: boolean;
  /** The reasons for which events of its element were reported as lost. Actions on one element share the list. */
  reports: string[];
};

export type Outcome = Awaited<ReturnType<typeof simulate>>;

/** One user's visit. The seed decides everything: the actions, the faults, and the time that each thing takes. */
export async function simulate(seed: number, files = APP) {
  const random = seededRandom(seed);
  const setup = {
    memo: seed % 2 === 0,
    delay: random.pick([1, 15, 15, 60, 150]),
    maxChunkDelay: random.pick([0, 200, 200, 1500]),
    polls: random.below(10) === 0,
    faults: Object.keys(FAULTS).filter(() => random.below(2)),
  };
  const app = await simulateApp({ files, memo: setup.memo, seed });
  const { clock } = app;
  const browser = app.newBrowser();
  const { network } = browser;
  const accounts = ["ann", "bob"];
  const logIn = () => app.fetchAs(browser, `/login?user=${accounts[0]}`, { method: "POST" });
  const unused = [..."DEFGHIJKLMNOPQRSTUVWXYZ"];
  let ids = ["A", "B", "C"];
  app.disk.set("ids", JSON.stringify(ids));
  await logIn();
  network.setDelay(setup.delay);
  network.refuseUpgrades(setup.polls);
  network.chunkDelay = () => random.below(setup.maxChunkDelay + 1);
  const tab = app.newTab(browser);
  await tab.goto("/");

  const story: string[] = [];
  const tell = (text: string) => story.push(`${clock.now} ms: ${text}`);
  const actions: Action[] = [];
  const reports = new Map<Element, string[]>();
  const reportsOf = (element) => reports.get(element) ?? reports.set(element, []).get(element);
  /** The counter as each patch has left it. */
  const counts: { account: string; count: number }[] = [];
  const { document, InputEvent, MouseEvent } = tab.window;
  const accountShown = () => tab.find("main").dataset.account;
  // A client that cannot get a chunk loads the page again, and the run ends there.
  let hasLeft = false;
  tab.load = async () => {
    hasLeft = true;
  };
  for (const name of ["drop", "fail"]) {
    document.addEventListener(`pagewire:${name}`, ({ detail: { element, type, reason = "failed" } }) => {
      tell(`${type} on ${element?.className} is reported: ${reason}`);
      reportsOf(element).push(reason);
    });
  }
  for (const name of ["connect", "disconnect"]) document.addEventListener(`pagewire:${name}`, () => tell(name));
  document.addEventListener("pagewire:patch", () =>
    counts.push({ account: accountShown(), count: Number(tab.text("output")) }),
  );

  function act(kind: string, number: number) {
    const element = random.pick([...document.querySelectorAll(`.${kind}`)]);
    if (!element) return;
    const id = element.parentElement.dataset.record;
    const earlier = { yes: ".ask", remove: ".remove" }[kind];
    const followsOwn = !!earlier && !!tab.find(`${earlier}[data-pending]`);
    actions.push({ number, kind, id, account: accountShown(), followsOwn, reports: reportsOf(element) });
    tell(`${kind} ${number} on ${id}`);
    if (kind === "type") {
      element.value += ` ${number}`;
      element.dispatchEvent(new InputEvent("input", { bubbles: true }));
    } else element.dispatchEvent(new MouseEvent("click", { bubbles: true, clientX: number }));
  }

  /** Steps until the network is sound again. */
  let trouble = 0;
  let deploying: Promise<void> | undefined;
  const faults = {
    write() {
      ids = ids.toSpliced(random.below(ids.length + 1), 0, unused.shift() ?? ids.shift()).slice(0, 8);
      app.disk.set("ids", JSON.stringify(ids));
      return app.fetch("/changed", { method: "POST" });
    },
    cut() {
      trouble = 2 + random.below(8);
      return tab.cut();
    },
    stall() {
      trouble = 2 + random.below(8);
      network.stall(random.pick(["up", "down", undefined]));
    },
    halfClose: () => network.halfClose(random.pick(["client", "server"])),
    /** The user goes on while the server drains. */
    deploy() {
      deploying ??= app.server.drain();
    },
    /** A deploy that the user's network misses. */
    async outage() {
      await faults.cut();
      faults.deploy();
    },
    async crash() {
      deploying = undefined;
      await app.crash();
    },
    async switch() {
      await faults.cut();
      accounts.reverse();
      await logIn();
    },
  };
  async function startNextServer() {
    deploying = undefined;
    await app.start();
  }
  function mend() {
    network.resume();
    network.refuseConnections(false);
  }

  const kinds = setup.faults.flatMap((kind) => Array(FAULTS[kind]).fill(kind));
  for (let step = 1; step <= STEPS && !hasLeft; step++) {
    if (kinds.length && !random.below(6)) {
      const kind = random.pick(kinds);
      tell(kind.toUpperCase());
      await faults[kind]();
    } else act(random.pick(ACTIONS), step);
    if (trouble && !--trouble) {
      mend();
      if (random.below(2)) await tab.fire("online");
    }
    // The user's pace, which is sometimes within a round trip and sometimes not.
    await clock.pass(random.pick([0, 0, 10, 60, setup.delay * 3, 400]));
    if (!app.server.isUp) await startNextServer();
  }
  mend();
  if (deploying) await clock.finish(deploying).then(startNextServer);

  const rowsShown = () => Array.from(document.querySelectorAll("p[data-record]"), ({ dataset }) => dataset.record);
  /** What still keeps the page from being as a client-side app would have left it. */
  const unrest = () =>
    Object.entries({
      "is not connected": tab.connection !== "connected",
      // Also one that has left the page.
      "has a pending element": [...reports.keys()].some((element) => element?.hasAttribute("data-pending")),
      "is busy": tab.find("[aria-busy=true]"),
      "shows old rows": String(rowsShown()) !== String(ids),
      "shows the last account": accountShown() !== accounts[0],
    }).flatMap(([problem, holds]) => (holds ? problem : []));
  // If this runs out of patience, the outcome says why.
  await clock.until(() => hasLeft || !unrest().length).catch(() => {});
  // A notice may still wait for its chunk.
  await clock.pass(setup.maxChunkDelay * 2 + setup.delay * 6 + 200);
  const lines = app.disk.get("writes")?.trim().split("\n") ?? [];
  const outcome = {
    setup,
    story,
    actions,
    counts,
    hasLeft,
    brokenDownloads: tab.brokenDownloads,
    unrest: hasLeft ? [] : unrest(),
    errors: app.errors.splice(0),
    writes: lines.map((line): { action: number; id: string; account: string; text?: string } => JSON.parse(line)),
  };
  await app.close();
  return outcome;
}
