import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { FIRST_HOLE, openWire } from "../support/wire.ts";
import { anotherServer, hears, logOf, probe, serverWithAround, sessionWith, useTenantsApp } from "./tenants-app.ts";

const app = useTenantsApp();

const open = async (server, path, values) => openWire(server.url(path), await sessionWith(server, values));

// It comes first, so that no page of another test can add a span.
test("one click is one trace, with its database spans and the reads that it has caused", async () => {
  const [wire, viewer] = [await open(app, "/orders", { userId: "a" }), await open(app, "/orders", { userId: "b" })];
  const { length } = (await probe(app)).spans;
  for (const count of [1, 2]) {
    wire.event(FIRST_HOLE);
    await hears(viewer, `orders ${count}`);
  }
  const spansSince = async () => (await probe(app)).spans.slice(length).filter(({ name }) => !name.includes("probe"));
  await expect.poll(async () => (await spansSince()).filter(({ parent }) => !parent)).toHaveLength(2);
  const spans = await spansSince();
  const below = (id) => spans.filter(({ parent }) => parent === id).map((span) => [span.name, ...below(span.id)]);
  const click = ["event click in Orders", ["INSERT"], ["query orders", ["SELECT"]]];
  expect(below(undefined)).toEqual([click, click]);
  expect(new Set(spans.map(({ trace }) => trace)).size).toBe(2);
});

/** Has tenant B wake A's page in every way. Gives the contexts in which each kind of code has run. */
async function contextsAfterWaking(server) {
  const a = await open(server, "/watch", { tenantId: "A" });
  const b = await open(server, "/watch", { tenantId: "B" });
  b.event(FIRST_HOLE);
  await hears(a, "heard 12345 votes 1 version 1");
  await expect.poll(() => logOf(server, "A load")).toHaveLength(2);
  const log = (await logOf(server)).filter((line) => /^(?:A|nobody) /.test(line));
  return [...new Set(log)].sort();
}

const OWN = ["clean-up", "listener", "load", "render", "snapshot", "useAsync"];
const SHARED = ["nobody read none", "nobody subscriber none", "nobody watcher none"];

test.each(["documented", "slow"])(
  "with the %s around, a page runs as its own tenant whoever wakes it",
  async (AROUND) => {
    const contexts = await contextsAfterWaking(await serverWithAround(app, AROUND));
    expect(contexts).toEqual([...OWN.map((what) => `A ${what} A`), ...SHARED]);
  },
);

test("with a store that only middleware enters, it runs as its own tenant or as none", async () => {
  const contexts = await contextsAfterWaking(await anotherServer(app, { AROUND: "none" }));
  const firstLoad = ["A load A", "A render A", "A snapshot A"];
  const later = OWN.filter((what) => what !== "load").map((what) => `A ${what} none`);
  expect(contexts).toEqual([...firstLoad, ...later, ...SHARED].sort());
});

test("Sentry gets an error with its user", async () => {
  const events = [];
  const mock = createServer(async (request, response) => {
    const lines = (await text(request)).split("\n").filter(Boolean);
    events.push(...lines.map((line) => JSON.parse(line)).filter(({ exception }) => exception));
    response.end("{}");
  });
  await once(mock.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void mock.close().closeAllConnections());
  const server = await anotherServer(app, { SENTRY_DSN: `http://key@127.0.0.1:${mock.address().port}/1` });
  for (const userId of ["ann", "bob"]) (await open(server, "/broken", { userId })).event(FIRST_HOLE);
  await expect.poll(() => events.length).toBe(2);
  const tags = { kind: "event", name: "click in Broken" };
  expect(events.sort((a, b) => a.user.id.localeCompare(b.user.id))).toMatchObject([
    { user: { id: "ann" }, tags, exception: { values: [{ value: "It broke for ann" }] } },
    { user: { id: "bob" }, tags },
  ]);
});

test("the rate limit stops one user, also at a form without scripts, and logs nothing", async () => {
  const server = await serverWithAround(app, "documented");
  const cookie = await sessionWith(server, { userId: "eager" });
  const wire = await openWire(server.url("/count"), cookie);
  for (let click = 0; click < 32; click++) wire.event(FIRST_HOLE);
  await expect.poll(() => wire.text.match(/Too many actions/g)?.length).toBe(2);
  expect(await logOf(server, "click")).toHaveLength(30);

  const id = /name="pagewire-form" value="([^"]*)"/.exec(await (await fetch(server.url("/pay"))).text())[1];
  const body = new URLSearchParams({ "pagewire-form": id, to: "shop" });
  const posted = await fetch(server.url("/pay"), { method: "POST", body, headers: { cookie } });
  expect([posted.status, await logOf(server, "paid")]).toEqual([422, []]);

  const other = await open(server, "/count", { userId: "calm" });
  other.event(FIRST_HOLE);
  await hears(other, "count 1");
  expect(server.output).not.toContain("Error");
});

test("an around that waits keeps events in order, each run once and after the render of the last", async () => {
  const server = await serverWithAround(app, "slow");
  const wire = await openWire(server.url("/count"));
  const clicks = [0, 1, 2, 3, 4, 5, 6];
  for (const clientX of clicks) wire.event(FIRST_HOLE, { clientX });
  await hears(wire, "count 7");
  await expect.poll(() => logOf(server, "click")).toEqual(clicks.map((at) => `click ${at} at ${at}`));
});

test("around can neither hide an error nor skip work in silence, and onError is told of the work", async () => {
  const server = await serverWithAround(app, "slow");
  for (const [path, values] of [
    ["/broken", { userId: "ann" }],
    ["/count", { userId: "bob", forgets: "event" }],
  ]) {
    const wire = await open(server, path, values);
    wire.event(FIRST_HOLE);
    await hears(wire, '"failed"');
  }
  expect(await logOf(server, "error")).toEqual([
    "error It broke for ann: event, click in Broken, ann, 127.0.0.1",
    "error around() in pages/_app.ts must call next(), or throw.: event, click in Count, bob, 127.0.0.1",
  ]);
  const cookie = await sessionWith(server, { refuses: "request" });
  const refused = await fetch(server.url("/transfer"), { headers: { cookie } });
  expect(await refused.json()).toEqual({ status: 422, message: "No request now." });
});

test("an event, a message or a request fails if around never calls next, and later ones go on", async () => {
  const server = await anotherServer(app, { AROUND: "stuck" });
  const wire = await openWire(server.url("/stuck"));
  wire.event(FIRST_HOLE);
  wire.event(FIRST_HOLE);
  await hears(wire, '"failed",1');
  await hears(wire, "heard 2.");
  expect((await fetch(server.url("/pay"))).status).toBe(500);
  const problem = "error around() in pages/_app.ts has not called next() within dataTimeoutMs (300), for the";
  expect(await logOf(server, "error")).toEqual(
    ['event "click in Stuck"', 'message "bell"', 'request "GET /pay"'].map((work) => `${problem} ${work}.`),
  );

  wire.event(FIRST_HOLE + 1);
  await expect.poll(() => logOf(server, "late")).toHaveLength(3);
  expect(await logOf(server, "rang")).toHaveLength(1);
  expect(wire.text).not.toContain("heard 21");
});

test("an event is named after the app's component, and only a fault marks its span as an error", async () => {
  const server = await anotherServer(app, { DIAGNOSTICS: "1" });
  const wire = await openWire(server.url("/wrapped"));
  const [leave, refuse] = [FIRST_HOLE + 1, FIRST_HOLE + 4];
  wire.event(refuse);
  wire.event(leave);
  await hears(wire, "/wrapped?again");
  (await openWire(server.url("/broken"))).event(FIRST_HOLE);
  const events = async () => (await probe(server)).spans.filter(({ name }) => name.startsWith("event"));
  await expect.poll(events).toMatchObject([
    { name: "event click in Wrapped", failed: false },
    { name: "event click in Wrapped", failed: false },
    { name: "event click in Broken", failed: true },
  ]);
  expect(await logOf(server, "measured")).toEqual(["Wrapped", "Wrapped", "Broken"].map((name) => `measured ${name}`));
});
