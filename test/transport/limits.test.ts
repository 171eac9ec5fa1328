import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import {
  ACK,
  CLOSE_LEFT,
  CLOSE_REFUSED,
  EVENT,
  GOODBYE,
  HELLO,
  MESSAGE,
  PING,
  RELOAD,
} from "../../runtime/protocol.ts";
import { useApp } from "../support/app.ts";
import { newUser } from "../support/recovery-app.ts";
import { connectWire, encodeFrame, FIRST_HOLE, getPage, openWire } from "../support/wire.ts";

const app = useApp({ fixture: "recovery", mode: "build", env: { PAGEWIRE_SECRET: "a".repeat(32) } });

async function serverWith(settings, env = {}) {
  const server = await app.startAnother({ SETTINGS: JSON.stringify(settings), ...env });
  onTestFinished(() => server.process.close());
  return server;
}

const refusal = (reason) => ({ code: CLOSE_REFUSED, reason: expect.stringContaining(reason) });

/** Comes with a checkpoint to a server that does not have the view, and gives what is drawn. */
async function rebuild(page, checkpoint) {
  const wire = await connectWire({ ...page, token: "gone" });
  await wire.hello({ checkpoint });
  await expect.poll(() => wire.text).toContain("reconcile");
  return wire.text;
}

async function saved(url, data?) {
  const wire = await openWire(url);
  wire.event(FIRST_HOLE, data);
  await expect.poll(() => wire.started).toBe(1);
  return wire;
}

describe("a checkpoint", () => {
  test("opens for its own page and user alone, and not once altered", async () => {
    const { page, checkpoint } = await saved(app.url("/counter?user=ann"));
    const bob = await getPage(app.url("/counter?user=bob"));
    expect(await rebuild(page, checkpoint)).toContain("count 1");
    expect(await rebuild({ ...page, path: "/twin" }, checkpoint)).toContain("count 0");
    expect(await rebuild(bob, checkpoint)).toContain("count 0");
    expect(await rebuild({ ...page, path: "/counter", cookie: "" }, checkpoint)).toContain("count 0");
    const flipped = checkpoint.slice(0, 40) + (checkpoint[40] === "A" ? "B" : "A") + checkpoint.slice(41);
    for (const altered of [flipped, checkpoint.slice(0, -1), `${checkpoint} `, "", page.cookie.split("=")[1]]) {
      expect(await rebuild(page, altered)).toContain("count 0");
    }
  });

  test("is refused once expired or under another secret, unless that is listed as an old one", async () => {
    const [brief, rotated] = await Promise.all([
      serverWith({ checkpointMaxAgeMs: 1 }),
      serverWith({}, { PAGEWIRE_SECRET: "b".repeat(32), PAGEWIRE_OLD_SECRETS: app.env.PAGEWIRE_SECRET }),
    ]);
    const [expired, old, foreign] = await Promise.all(
      [brief, app, rotated].map((server) => saved(server.url("/counter"))),
    );
    expect(await rebuild(old.page, expired.checkpoint)).toContain("count 0");
    expect(await rebuild(old.page, foreign.checkpoint)).toContain("count 0");
    expect(await rebuild(foreign.page, old.checkpoint)).toContain("count 1");
  });

  test.each([
    [
      "rich",
      "[ 1970-01-01T00:00:00.005Z, Map(1) { 1 => Set(1) { 2n } }, Float32Array(1) [ 1.5 ], <Buffer 61>, undefined, -0 ]",
    ],
    ["bytes", "[ 1, 2, 3 ]"],
    ...["closure", "instance", "jsx", "proxy", "getter", "huge"].map((name) => [name, "'new'"]),
  ])("restores the value %s as %s, and the component's other state unless it opted out", async (value, shown) => {
    const { page, checkpoint } = await saved(app.url("/values"), { value });
    expect(Buffer.from(checkpoint, "base64url").includes(value)).toBe(false);
    const drawn = await rebuild(page, checkpoint);
    expect(drawn).toContain(`"${value} unset"`);
    expect(drawn).toContain(shown);
  });

  // This pins the seal, the paths, the compiler's signatures and the values. It was sealed to last 100 years, and must
  // never be changed to fit the code: open tabs hold such checkpoints while their app upgrades Pagewire.
  test("of format 1 opens", async () => {
    const checkpoint =
      "ATGZd6qwhObUhV4v05xi9WuRb4oRtrIgT-3kkqIo5jnL7X5gRzk4ZTnSuV8AAqmi-u1Pk6U5WClZt-DvrsqbldBuOGYLVfT3QP--hH4PovSpFeEPhEEKLCNU3wBbm3OGbc0YEAKnwCAs26o-k5HjJpnVmtvzHrUUdkSS19nqRRlwOBA95jZNNE4HL0x8niO-nwCnKWK9QxhwEMBMffDTK-KYJo90TyUJh-Q";
    const drawn = await rebuild(await getPage(app.url("/values")), checkpoint);
    expect(drawn).toContain('"rich unset"');
    expect(drawn).toContain("Map(1) { 1 => Set(1) { 2n } }, Float32Array(1) [ 1.5 ]");
  });

  test("is sent at a drain whatever its size, and is taken back although larger than an event may be", async () => {
    const [old, next] = await Promise.all([serverWith({}), serverWith({ maxFrameBytes: 2000 })]);
    const wire = await openWire(old.url("/values"));
    wire.event(FIRST_HOLE, { value: "large" });
    await expect.poll(() => wire.started).toBe(1);
    await old.stop();
    await wire.closed;
    expect(wire.frames.at(-1)).toEqual([GOODBYE]);
    expect(await rebuild(await getPage(next.url("/values")), wire.checkpoint)).toContain("99997 more characters");
  });
});

test("a drain takes its views in turn", async () => {
  const server = await serverWith({});
  const wires = await Promise.all(Array.from({ length: 30 }, () => openWire(server.url("/counter"))));
  void server.stop();
  await Promise.race(wires.map((wire) => wire.closed));
  const waiting = wires.filter((wire) => wire.socket.readyState === WebSocket.OPEN);
  for (const wire of waiting) wire.event(FIRST_HOLE);
  await Promise.all(wires.map((wire) => wire.closed));
  expect(waiting.some((wire) => wire.started === 1)).toBe(true);
  expect(wires.map((wire) => wire.frames.at(-1))).toEqual(wires.map(() => [GOODBYE]));
});

describe("a connection", () => {
  test.each([
    ["text", "hello", "text instead of bytes"],
    ["an empty frame", Buffer.alloc(0), "cut short"],
    ["a tag", Buffer.from("830102c100", "hex"), "CBOR that the protocol does not use"],
    ["a declared length of 4 billion", Buffer.from("9affffffff", "hex"), "declared length"],
    ["deep nesting", Buffer.alloc(100_000, 0x81), "maxFrameDepth"],
    ["an unknown frame", [99], "unknown shape"],
    ["an event with a list for data", [EVENT, 2, []], "unknown shape"],
    ["a navigation to nowhere", [MESSAGE, "navigate", 7], "unknown shape"],
    ["a confirmation of what was never sent", [ACK, 50], "not outstanding"],
    ["a second hello", [0, "1/x"], "one hello"],
  ])("is closed for %s, with the reason", async (_, frame, reason) => {
    const wire = await openWire(app.url("/counter"));
    if (Array.isArray(frame)) wire.send(frame);
    else wire.socket.send(frame);
    expect(await wire.closed).toEqual(refusal(reason));
  });

  test("goes on after an event for no element, or a message for no feature", async () => {
    const wire = await openWire(app.url("/counter"));
    for (const frame of [
      [EVENT, 0],
      [EVENT, FIRST_HOLE + 1],
      [EVENT, 1e9],
      [MESSAGE, "constructor", null],
      [EVENT, FIRST_HOLE],
    ])
      wire.send(frame);
    await expect.poll(() => wire.started).toBe(5);
    expect(wire.text).toMatch(/^(?!.*count 2).*count 1/);
  });

  test("that names no tab is refused, as its view would stay open to a second claim", async () => {
    const wire = await connectWire(await getPage(app.url("/counter")));
    await wire.hello({ tab: "" });
    expect(wire.frames).toEqual([]);
    expect(await wire.closed).toEqual(refusal("unknown shape"));
  });

  test("of another version is told to reload", async () => {
    const wire = await connectWire(await getPage(app.url("/counter")));
    wire.send([0, "2/other", { any: "shape" }]);
    await wire.closed;
    expect(wire.frames).toEqual([[RELOAD, undefined]]);
  });

  test("from another origin is refused, by socket and by HTTP", async () => {
    const headers = { origin: "http://localhost:1" };
    const [error] = await once(new WebSocket((await getPage(app.url("/counter"))).socketUrl, { headers }), "error");
    expect(error.message).toContain("403");
    expect((await fetch(app.url("/_pagewire/poll?do=open"), { method: "POST", headers })).status).toBe(403);
  });

  test("gets no view of another user by its token", async () => {
    const ann = await getPage(app.url("/counter?user=ann"));
    const other = await connectWire({ ...ann, path: "/counter", cookie: "" });
    await other.hello();
    expect(other.token).not.toBe(ann.token);
  });

  test("takes over from its own half-open socket", async () => {
    const first = await openWire(app.url("/counter"));
    first.event(FIRST_HOLE);
    await expect.poll(() => first.started).toBe(1);
    const second = await connectWire(first.page);
    await second.hello();
    await first.closed;
    await expect.poll(() => second.text).toContain("count 1");
    expect(second.token).toBe(first.token);
  });
});

test("a login after session.clear() does not reach whoever holds a view under the old session", async () => {
  const { cookie } = await getPage(app.url("/account?user=first"));
  const [copy, own] = [await openWire(app.url("/account"), cookie), await openWire(app.url("/account"), cookie)];
  own.event(FIRST_HOLE, { value: "second" });
  await expect.poll(() => own.text).toContain("user second");
  await expect.poll(() => copy.text).toMatch(/user \w+/);
  expect(copy.text.match(/user \w+/g)).toEqual(["user nobody"]);
});

test.each(["a request", "a rebuild"])("revalidateViews reaches a view that %s is still loading", async (kind) => {
  const user = newUser(app);
  const path = `${user.path("/account")}&slow`;
  const known = await getPage(app.url("/account?user=banned"));
  await fetch(app.url("/gate"), { method: "POST" });
  async function rebuilt() {
    const wire = await connectWire({ ...known, path, token: "gone" });
    await wire.hello();
    return wire;
  }
  const opening = kind === "a request" ? openWire(app.url(path), known.cookie) : rebuilt();
  await expect.poll(user.log).toEqual(["loading"]);
  user.store({ access: "forbidden" });
  await fetch(app.url("/gate?revalidate=banned"), { method: "DELETE" });
  const wire = await opening;
  await expect.poll(() => wire.text).toContain("Forbidden");
});

test("a tab stays present when a view that it had earlier in this process ends", async () => {
  const people = async () => /here: [^.]*/.exec((await getPage(app.url("/present?room=back&name=Bo"))).html)[0];
  const earlier = await openWire(app.url("/present?room=back&name=Ada"));
  // It has been on another server in between, and so has another token.
  const back = await connectWire({ ...earlier.page, token: "elsewhere" });
  await back.hello();
  earlier.socket.close(CLOSE_LEFT);
  await earlier.closed;
  back.event(FIRST_HOLE);
  await expect.poll(() => back.started).toBe(1);
  expect(await people()).toBe("here: Ada,Bo");
  back.socket.close(CLOSE_LEFT);
  await expect.poll(people).toBe("here: Bo");
});

test("a presence meta that differs from its own copy does not keep its page rendering", async () => {
  const wire = await openWire(app.url("/present?room=rows&name=Ada&row"));
  const other = await connectWire(await getPage(app.url("/present?room=rows&name=Bo")));
  await other.hello({ tab: "other" });
  await expect.poll(() => wire.text).toMatch(/here: Ada,Bo/);
  wire.event(FIRST_HOLE);
  await expect.poll(() => wire.started).toBe(1);
  expect(Number(wire.text.match(/(?<=render )\d+/g).at(-1))).toBeLessThan(5);
});

test("a posted form is answered although its page has missed too many messages, and is then rebuilt", async () => {
  const page = await getPage(app.url("/bulk"));
  const [, name, value] = /type="hidden" name="([^"]+)" value="([^"]+)"/.exec(page.html);
  const response = await fetch(app.url("/bulk"), { method: "POST", body: new URLSearchParams({ [name]: value }) });
  expect(response.status).toBe(200);
  const wire = await connectWire({ ...page, token: /<!--pagewire\["([^"]*)"/.exec(await response.text())[1] });
  await wire.hello();
  expect(await wire.closed).toMatchObject({ code: 1012 });
});

test("frame size, events a second, queued events and the wait for a hello are limited", async () => {
  const server = await serverWith({
    maxFrameBytes: 2000,
    eventsPerSecond: 5,
    maxQueuedEvents: 10,
    maxQueuedBytes: 3000,
    helloMs: 1000,
  });
  const silent = await connectWire(await getPage(server.url("/counter")));
  const [large, enormous, paced, many, heavy] = await Promise.all(
    [1, 2, 3, 4, 5].map(() => openWire(server.url("/counter"))),
  );
  const start = performance.now();
  large.event(FIRST_HOLE, { value: "x".repeat(2000) });
  enormous.event(FIRST_HOLE, { value: "x".repeat(2_000_000) });
  for (let count = 0; count < 10; count++) paced.event(FIRST_HOLE);
  for (let count = 0; count < 30; count++) many.event(FIRST_HOLE);
  for (let count = 0; count < 9; count++) heavy.event(FIRST_HOLE, { value: "x".repeat(1900) });
  expect(await large.closed).toEqual(refusal("maxFrameBytes"));
  expect(await enormous.closed).toMatchObject({ code: 1009 });
  expect(await many.closed).toEqual(refusal("maxQueuedEvents"));
  expect(await heavy.closed).toEqual(refusal("maxQueuedBytes"));
  await expect.poll(() => paced.text).toContain("count 10");
  expect(performance.now() - start).toBeGreaterThan(990);
  expect(await silent.closed).toEqual(refusal("helloMs"));
});

test("the oldest unclaimed and parked views give way, and a full server says so", async () => {
  const server = await serverWith({ maxViews: 4, maxUnclaimedViews: 2, maxParkedViews: 1 });
  const pages = [];
  for (let count = 0; count < 3; count++) pages.push(await getPage(server.url("/counter")));
  const [newest, oldest] = [await connectWire(pages[2]), await connectWire(pages[0])];
  await newest.hello();
  await oldest.hello();
  expect([newest.token === pages[2].token, oldest.token === pages[0].token]).toEqual([true, false]);

  const users = [newUser(app), newUser(app)];
  for (const user of users) {
    const wire = await openWire(server.url(user.path()));
    wire.socket.close();
    await wire.closed;
  }
  await expect.poll(() => users.map((user) => user.log())).toEqual([["ended"], []]);

  for (let count = 0; count < 2; count++) await openWire(server.url("/counter"));
  const response = await fetch(server.url("/counter"));
  expect([response.status, await response.text()]).toEqual([503, expect.stringContaining("maxViews")]);
  const late = await connectWire(pages[0]);
  await late.hello();
  expect(await late.closed).toEqual(refusal("maxViews"));
});

test("unclaimed views give way by their size too", async () => {
  const server = await serverWith({ maxUnclaimedHoles: 1 });
  const pages = [await getPage(server.url("/counter")), await getPage(server.url("/counter"))];
  const [newest, oldest] = [await connectWire(pages[1]), await connectWire(pages[0])];
  await newest.hello();
  await oldest.hello();
  expect([newest.token === pages[1].token, oldest.token === pages[0].token]).toEqual([true, false]);
});

test("a page that is rendered after its middleware has given up on it leaves no view", async () => {
  const server = await serverWith({});
  expect((await fetch(server.url("/counter?impatient"))).status).toBe(504);
  await server.waitForOutput("Views after the late page");
  expect(/late page: (.*)/.exec(server.output)[1]).not.toMatch(/[1-9]/);
});

test("a request of the HTTP fallback holds a limited number of frames", async () => {
  const page = await getPage(app.url("/counter"));
  const post = (query, body?) => fetch(app.url(`/_pagewire/poll?${query}`), { method: "POST", body });
  const [holder, id] = await (await post("do=open")).json();
  const framed = (frame) => Buffer.concat([Buffer.from([0, 0, 0, encodeFrame(frame).length]), encodeFrame(frame)]);
  const hello = framed([HELLO, page.version, page.token, "tab", 0, page.path, null, false]);
  await post(
    `do=send&turn=1&holder=${holder}&id=${id}`,
    Buffer.concat([hello, ...Array(25_000).fill(framed([ACK, 0]))]),
  );
  await app.waitForOutput("Too many frames in one request");
});

test("a browser that misses heartbeats is parked, and views end after claimMs and parkMs", async () => {
  const server = await serverWith({ heartbeatMs: 100, parkMs: 100, claimMs: 300 });
  const unclaimed = await getPage(server.url("/counter"));
  const user = newUser(app);
  const wire = await openWire(server.url(user.path()));
  wire.answersPings = false;
  await wire.closed;
  expect(wire.frames).toContainEqual([PING]);
  await expect.poll(user.log).toEqual(["ended"]);
  const late = await connectWire(unclaimed);
  await late.hello();
  expect(late.token).not.toBe(unclaimed.token);
});

describe("a client that stops reading", () => {
  test("is sent no more than maxBufferedBytes, and later gets the latest state", async () => {
    const user = newUser(app);
    const wire = await openWire(app.url(user.path("/flood")));
    wire.socket.pause();
    wire.event(FIRST_HOLE);
    await expect.poll(user.log).toEqual(["done"]);
    wire.socket.resume();
    await expect.poll(() => wire.frames.some((frame) => String(frame[3]).startsWith("turn 300"))).toBe(true);
    // All 300 turns would be 6 MB.
    expect(wire.text.length).toBeLessThan(1024 * 1024 + 3 * 20_100);
  });

  test("cannot pile up answers to WebSocket pings", async () => {
    const wire = await openWire(app.url("/counter"));
    let pongs = 0;
    wire.socket.on("pong", () => pongs++).pause();
    // More than the system's buffers hold.
    const pings = 150_000;
    const payload = Buffer.alloc(125);
    for (let count = 1; count < pings; count++) wire.socket.ping(payload);
    await new Promise((resolve) => wire.socket.ping(payload, true, resolve));
    wire.socket.resume();
    wire.event(FIRST_HOLE);
    await expect.poll(() => wire.started).toBe(1);
    expect(pongs).toBeGreaterThan(0);
    expect(pongs).toBeLessThan(pings);
  });

  test("cannot pile up heartbeats by confirming blindly", async () => {
    const user = newUser(app);
    const { version, token, path } = await getPage(app.url(user.path("/flood")));
    const post = (query, body?) => fetch(app.url(`/_pagewire/poll?${query}`), { method: "POST", body });
    const [holder, id] = await (await post("do=open")).json();
    function send(turn, frames) {
      const parts = frames.map(encodeFrame).flatMap((frame) => [Buffer.from([0, 0, 0, frame.length]), frame]);
      return post(`holder=${holder}&id=${id}&do=send&turn=${turn}`, Buffer.concat(parts));
    }
    await send(1, [
      [HELLO, version, token, "tab", 0, path, null, false],
      [EVENT, FIRST_HOLE],
    ]);
    await expect.poll(user.log).toEqual(["done"]);
    await send(2, Array(101).fill([ACK, 0]));
    await expect.poll(() => app.output).toContain("Sending without reading: see maxBufferedBytes");
  });
});
