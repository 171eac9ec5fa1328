import { expect, onTestFinished, test } from "vitest";
import { crawl, expectServed, heapOf, isWelcome, openTab, statusOf } from "../server/crowds.ts";
import { patiently } from "../server/servers.ts";
import { useApp } from "../support/app.ts";
import { FIRST_HOLE, openWire } from "../support/wire.ts";

const app = useApp({ fixture: "crowds", mode: "build" });

async function serverWith(env) {
  const server = await app.startAnother(env);
  onTestFinished(() => server.process.close());
  return server;
}

const smallHeap = () => serverWith({ NODE_OPTIONS: heapOf(80) });

const write = (server, changes, invalidates = "") =>
  fetch(server.url(`/database?${invalidates}`), { method: "POST", body: JSON.stringify(changes) });

const stateOf = async (server) => (await fetch(server.url("/database"))).json();

const hears = (wire, text) => expect.poll(() => wire.text).toContain(text);

test("when the query of many open pages outgrows the heap, some are given up and the server lives", async () => {
  const server = await smallHeap();
  const user = await openWire(server.url("/"));
  const tabs = [];
  while (tabs.length < 50) tabs.push(await openTab(server.url("/rows")));
  await write(server, { rows: 2000 }, "rows");
  const isOver = (tab) => tab.socket.readyState !== tab.socket.OPEN || (isWelcome(tab) && tab.received > 1);
  await server.waitForOutput(/giving up \d+ live views/, patiently);
  await expect.poll(() => tabs.every(isOver), patiently).toBe(true);
  await expectServed(user, 1);
}, 120_000);

test("when a crowd comes at once to a long query, some are refused and the server lives", async () => {
  const server = await smallHeap();
  const user = await openWire(server.url("/"));
  await write(server, { rows: 10_000 });
  const statuses = await crawl(server.url("/rows"), 16, 1);
  expect(statuses.filter((status) => status !== 503)).toEqual([200]);
  await expectServed(user, 1);
  await expect.poll(() => statusOf(server.url("/")), patiently).toBe(200);
}, 120_000);

test("one tenant's slow reads keep to their limit, and do not hold up another's", async () => {
  const [slow, quick] = [await openWire(app.url("/version/slow")), await openWire(app.url("/version/quick"))];
  await write(app, { isSlow: true, version: 1 }, "tenant=slow");
  await expect.poll(() => stateOf(app)).toMatchObject({ slowReads: 64 });
  await write(app, {}, "tenant=quick");
  await hears(quick, "version 1");
  expect(await stateOf(app)).toMatchObject({ slowReads: 64 });
  await write(app, { isSlow: false });
  await expect.poll(() => slow.text.match(/version 1/g)?.length).toBe(70);
});

test("a page load shows a write whose invalidation was lost, and a crowd shares the read", async () => {
  const server = await serverWith({ FRESH_MS: "500" });
  const open = await openWire(server.url("/version/quick"));
  await write(server, { version: 7 });
  const start = Date.now();
  let visits = 0;
  async function crowdSees() {
    const pages = await Promise.all(Array.from({ length: 10 }, () => fetch(server.url("/version/quick"))));
    visits += pages.length;
    return (await Promise.all(pages.map((page) => page.text()))).every((html) => html.includes("version 7"));
  }
  await expect.poll(crowdSees).toBe(true);
  await hears(open, "version 7");
  const { reads } = await stateOf(server);
  expect(reads).toBeLessThanOrEqual(Math.min(visits / 2, 2 + (Date.now() - start) / 500));
});

test.each(["throws", "checks", "crashes"])(
  "delete, invalidate and redirect shows no error on the way, where the missing record %s",
  async (id) => {
    const [wire, other] = [await openWire(app.url(`/notes/${id}`)), await openWire(app.url(`/notes/${id}`))];
    wire.event(FIRST_HOLE);
    await hears(wire, "All notes");
    await hears(other, id === "crashes" ? "Internal Server Error" : "Not Found");
    expect(wire.text).not.toMatch(/Not Found|Internal Server Error/);
  },
);

test("with no redirect, the 404 shows once the handler has ended", async () => {
  const wire = await openWire(app.url("/notes/stays"));
  wire.event(FIRST_HOLE);
  await hears(wire, "Not Found");
});
