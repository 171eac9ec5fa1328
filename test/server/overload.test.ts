import { expect, test, vi } from "vitest";
import { CLOSE_REFUSED, MESSAGE } from "../../runtime/protocol.ts";
import { useApp } from "../support/app.ts";
import { FIRST_HOLE, getPage, openWire } from "../support/wire.ts";
import { crawl, expectServed, greet, isWelcome, openTab, smallHeap, statusOf } from "./crowds.ts";
import { logIn, logs, probe, serverWith, steer } from "./production-app.ts";
import { patiently } from "./servers.ts";

vi.setConfig({ testTimeout: 120_000 });

const app = useApp({ fixture: "production", mode: "build" });

/** A page that one server has sent, and whose socket goes to another. */
async function pageFrom(first, second, path, cookie?) {
  const page = await getPage(first.url(path), cookie);
  return { ...page, socketUrl: page.socketUrl.replace(first.port, second.port) };
}

test("gives up parked views to make room", async () => {
  const server = await smallHeap(app);
  for (let count = 0; count < 90; count++) (await openTab(server.url("/ballast"))).socket.terminate();
  expect(server.output).toMatch(/giving up \d+ parked views/);
  expect(server.output).not.toContain("Refusing");
});

test("when open pages fill it, keeps them, refuses newcomers before their load, and recovers", async () => {
  const server = await smallHeap(app);
  const user = await openWire(server.url("/"));
  const tabs = [];
  const fill = async () => {
    while (tabs.length < 200) tabs.push(await openTab(server.url("/ballast")));
  };
  await expect(fill()).rejects.toThrow("503 The server is full: see maxMemoryPercent");
  expect(tabs.length).toBeGreaterThan(25);
  expect(await crawl(server.url("/ballast"), 10, 10)).toContain(503);
  const refused = await fetch(server.url("/data"));
  expect([refused.status, refused.headers.get("retry-after"), (await probe(server)).loads]).toEqual([503, "5", 0]);
  expect(server.output.match(/Refusing new views: this process has reached maxMemoryPercent/g).length).toBeLessThan(4);
  await expectServed(user, 1);
  expect(tabs.filter((tab) => isWelcome(tab) && tab.socket.readyState !== tab.socket.OPEN).length).toBe(0);

  for (const tab of tabs.slice(10)) tab.socket.close(4000);
  await expect.poll(() => statusOf(server.url("/ballast")), patiently).toBe(200);
});

test("refuses navigations that would fill it, and keeps their pages", async () => {
  const server = await smallHeap(app);
  const tabs = [];
  while (tabs.length < 120) tabs.push(await openTab(server.url("/")));
  for (const tab of tabs) tab.send([MESSAGE, "navigate", ["/ballast", "push", false, 1]]);
  const isRefused = (tab) => tab.frames.some((frame) => frame.flat().includes("failed"));
  await expect.poll(() => tabs.some(isRefused), patiently).toBe(true);
  await expectServed(tabs.find(isRefused), 1);
});

test("ends the largest of its live views rather than die, when those grow by themselves", async () => {
  const server = await smallHeap(app, 128);
  const user = await openWire(server.url("/"));
  const tabs = [];
  while (tabs.length < 30) tabs.push(await openTab(server.url("/growing")));
  await steer(server, { growing: true });
  await server.waitForOutput(/giving up \d+ live views/, patiently);
  await expectServed(user, 1);
});

test("rebuilds and revalidates a few views at a time, with new visitors ahead of them", async () => {
  const server = await serverWith(app, { maxRunningRebuilds: 5 });
  const page = await pageFrom(app, server, "/data");
  await steer(server, { blocked: true });
  const tabs = [];
  while (tabs.length < 40) tabs.push(await greet({ ...page, token: "of.a.0" }, `tab ${tabs.length}`));
  await expect.poll(async () => (await probe(server)).running).toBe(5);
  await expectServed(await openWire(server.url("/")), 1);
  // Its page came from another server, as behind a balancer.
  const visitor = await greet(await pageFrom(app, server, "/"), "new");
  const welcomedBefore = new Promise((resolve) =>
    visitor.socket.once("message", () => resolve(tabs.filter(isWelcome))),
  );
  await steer(server, { blocked: false });
  expect((await welcomedBefore).length).toBeLessThan(15);
  await expect.poll(() => tabs.every(isWelcome)).toBe(true);
  await steer(server, { revalidate: true });
  await expect.poll(() => probe(server)).toMatchObject({ loads: 80, running: 0, peak: 5 });
});

test("does not rebuild a waiting view for a user who has logged out meanwhile", async () => {
  const server = await serverWith(app, { maxRunningRebuilds: 1 });
  const cookie = await logIn(server, "ann");
  const page = { ...(await pageFrom(app, server, "/data", cookie)), token: "of.a.0" };
  await steer(server, { blocked: true });
  await greet({ ...page, cookie: "" }, "first");
  const waiting = await greet(page, "second");
  await expect.poll(() => probe(server)).toMatchObject({ running: 1, sockets: 2 });
  await fetch(server.url("/account?out"), { headers: { cookie } });
  expect((await waiting.closed).code).not.toBe(CLOSE_REFUSED);
  expect(isWelcome(waiting)).toBe(false);
});

test("runs one load at a time for a burst of refreshes, and no caller sees older data than its call", async () => {
  const server = await serverWith(app);
  (await openWire(server.url("/data"))).event(FIRST_HOLE);
  await logs(server, "fresh 500");
  const { peak, loads } = await probe(server);
  expect(peak).toBe(1);
  expect(loads).toBeLessThanOrEqual(8);
});
