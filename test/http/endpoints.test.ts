import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { loadApp } from "pagewire/server";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { logIn, logs, probe, rawConnection, serverWith, steer } from "../server/production-app.ts";
import { useApp } from "../support/app.ts";

const app = useApp({ fixture: "production", mode: "build", env: { NODE_OPTIONS: "--expose-gc" } });
const dev = useApp({ fixture: "production", mode: "dev" });

async function mounted() {
  const { handle, upgrade, close } = await loadApp(join(app.root, "dist"));
  const server = createServer(handle).listen(0, "127.0.0.1");
  server.on("upgrade", (request, socket, head) => upgrade(request, socket, head) || socket.destroy());
  onTestFinished(() => close().then(() => server.close()));
  await once(server, "listening");
  const { port } = server.address();
  return { port, url: (path) => `http://127.0.0.1:${port}${path}` };
}

const servers = [
  ["a plain process", () => app],
  ["workers", () => serverWith(app, {}, { PAGEWIRE_WORKERS: "1" })],
  ["development", () => dev],
  ["a host server", mounted],
];

async function openSocket(url, headers) {
  const socket = new WebSocket(url, { headers });
  onTestFinished(() => socket.on("error", () => {}).terminate());
  const upgraded = once(socket, "upgrade").catch(() => {});
  const closed = new Promise((resolve) => socket.on("close", resolve));
  await once(socket, "open");
  return Object.assign(socket, { closed, cookies: (await upgraded)[0].headers["set-cookie"] });
}

describe.each(servers)("in %s", (_, start) => {
  test("a request that offers HTTP/2 is answered, with a body too, and SOCKET works behind its middleware", async () => {
    const server = await start();
    const offer =
      "Host: localhost\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n";
    const raw = await rawConnection(server);
    raw.socket.write(`GET /_pagewire/health HTTP/1.1\r\n${offer}\r\n`);
    await expect.poll(() => raw.text).toMatch(/^HTTP\/1.1 200.*ok$/s);
    raw.socket.write(`POST /echo HTTP/1.1\r\n${offer}Content-Length: 6\r\n\r\nabc`, () => raw.socket.write("def"));
    await expect.poll(() => raw.text).toContain("got abcdef");
    for (const [rest, answer] of [
      ["Content-Length: 3\r\n\r\nabc", "got abc"],
      ["Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n", "got abc"],
      ["Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n", "got "],
    ]) {
      const whole = await rawConnection(server);
      whole.socket.write(`POST /echo HTTP/1.1\r\n${offer}${rest}`);
      await expect.poll(() => whole.text).toContain(answer);
    }

    await expect(openSocket(server.url("/rooms/blue"))).rejects.toThrow("403");
    const socket = await openSocket(server.url("/rooms/blue"), { cookie: await logIn(server, "ann") });
    socket.send("hello");
    expect(String((await once(socket, "message"))[0])).toBe("ann in blue: hello");
    expect(socket.cookies).toEqual([expect.stringMatching(/^room=entered;/)]);
  });
});

describe("SOCKET", () => {
  test("refuses another origin, a plain request, and a path without it", async () => {
    const cookie = await logIn(app, "ann");
    await expect(openSocket(app.url("/rooms/a"), { cookie, origin: "https://other.example" })).rejects.toThrow("403");
    await openSocket(app.url("/rooms/a"), { cookie, origin: "https://partner.example" });
    await expect(openSocket(app.url("/echo"), { cookie })).rejects.toThrow("404");
    expect((await fetch(app.url("/rooms/a"), { headers: { cookie } })).status).toBe(426);
  });

  test("is closed by its own error, an oversized message, a logout, and a revalidation that fails", async () => {
    const server = await serverWith(app, { maxFrameBytes: 100 });
    const [ann, bob] = [{ cookie: await logIn(server, "ann") }, { cookie: await logIn(server, "bob") }];
    expect(await (await openSocket(server.url("/rooms/broken"), ann)).closed).toBe(1011);
    await server.waitForOutput("No such room");
    const open = (user) => openSocket(server.url("/rooms/a"), user);
    const [loud, first, second] = await Promise.all([ann, ann, bob].map(open));
    loud.send("x".repeat(101));
    expect(await loud.closed).toBe(1009);
    await fetch(server.url("/account?out"), { headers: ann });
    expect(await first.closed).toBe(1008);
    await steer(server, { revalidate: true });
    second.send("still here");
    await once(second, "message");
    await steer(server, { banned: true, revalidate: true });
    expect(await second.closed).toBe(1008);
  });
});

describe("forwarding to another back end", () => {
  const TEXT = '{"words":"many words, é"} '.repeat(500);
  const packed = { gzip: gzipSync(TEXT), br: brotliCompressSync(TEXT), deflate: deflateSync(TEXT), "": TEXT };
  const upstream = createServer(async (incoming, response) => {
    const encoding = incoming.url.slice(1);
    if (encoding === "moved") return response.writeHead(307, { location: "/new", "set-cookie": "a=1" }).end();
    const body = incoming.method === "POST" ? await text(incoming) : (packed[encoding] ?? "as it is");
    response.setHeader("set-cookie", ["a=1", "b=2"]).setHeader("connection", "close, x-hop").setHeader("x-hop", "1");
    if (encoding) response.setHeader("content-encoding", encoding);
    response.setHeader("content-length", Buffer.byteLength(body)).end(body);
  });
  beforeAll(() => once(upstream.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => upstream.close());

  async function through(path, how, { body, ...options } = {}) {
    const to = `http://127.0.0.1:${upstream.address().port}/${path}`;
    const outgoing = request(app.url(`/forward?${new URLSearchParams({ to, how })}`), options);
    if (body) outgoing.write(body);
    const [response] = await once(outgoing.end(), "response");
    return { headers: response.headers, body: String(await buffer(response)) };
  }

  const cases = Object.keys(packed).flatMap((encoding) => ["as is", "copy", "changed"].map((how) => [encoding, how]));
  test.each(cases)("sends a %j answer whole: %s", async (encoding, how) => {
    const { headers, body } = await through(encoding, how);
    expect(body).toBe(how === "changed" ? `${TEXT}!` : TEXT);
    expect(headers).toMatchObject({ "set-cookie": ["a=1", "b=2"], connection: "keep-alive" });
    expect([headers["content-encoding"], headers["x-hop"]]).toEqual([undefined, undefined]);
  });

  test("passes a redirect on, with its cookie", async () => {
    const { headers } = await through("moved", "as is", { method: "POST", body: "text" });
    expect(headers).toMatchObject({ location: "/new", "set-cookie": ["a=1"] });
  });

  test("keeps an encoding that fetch has not decoded, and passes a chunked request on", async () => {
    expect(await through("custom", "as is")).toMatchObject({
      headers: { "content-encoding": "custom" },
      body: "as it is",
    });
    const headers = { expect: "100-continue", "keep-alive": "timeout=5" };
    expect((await through("", "as is", { method: "POST", headers, body: "in chunks" })).body).toBe("in chunks");
  });
});

describe("a client that leaves", () => {
  async function leaveDuring(how, sign = "started") {
    await steer(app, { blocked: true });
    const raw = await rawConnection(app);
    raw.socket.write(`GET /stream?how=${how} HTTP/1.1\r\nHost: a\r\n\r\n`);
    await logs(app, `${sign} ${how}`);
    raw.socket.end();
    await raw.closed;
    await steer(app, { blocked: false });
  }

  test("before the endpoint has returned has its stream cancelled, and its signal fired however late that is read", async () => {
    await leaveDuring("late");
    await logs(app, "cancelled late");
    await logs(app, "aborted late");
  });

  test("fires the signal of a request that nothing holds any more", async () => {
    await leaveDuring("collected", "collected");
    await logs(app, "aborted collected");
  });

  test("is no error of the server's", async () => {
    await leaveDuring("throws");
    await logs(app, "throwing throws");
    for (const path of ["/echo", "/", "/_pagewire/session"]) {
      const raw = await rawConnection(app);
      raw.socket.write(`POST ${path} HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 9\r\n\r\nhalf`);
      await expect.poll(() => raw.text).toContain("100 Continue");
      raw.socket.destroy();
    }
    await probe(app);
    await probe(app);
    expect(app.output).not.toContain('"level":50');
  });
});

test.each([
  ["POST /_pagewire/upload-part/none", 409],
  ["POST /_pagewire/poll?do=send&holder=other", 409],
  ["POST /echo", 413],
  ["POST /", 413],
  ["PUT /echo", 403],
  ["PATCH /echo", 422],
])("%s answers early, and still reads the body before it closes", async (line, status) => {
  const size = status === 422 ? 9e6 : 17e6;
  const raw = await rawConnection(app);
  raw.socket.write(`${line} HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: ${size}\r\n\r\n`);
  const failure = await new Promise((resolve) => raw.socket.write(Buffer.alloc(size), resolve));
  await raw.closed;
  expect([failure ?? raw.error, raw.text.slice(0, 12)]).toEqual([undefined, `HTTP/1.1 ${status}`]);
});

test("an event stream ends with its session, and at a revalidation", async () => {
  const open = async (cookie) => [(await fetch(app.url("/stream?how=open"), { headers: { cookie } })).text()];
  const [ann, bob] = await Promise.all(["ann", "bob"].map((user) => logIn(app, user)));
  const [[anns], [bobs]] = await Promise.all([ann, bob].map(open));
  await fetch(app.url("/account?out"), { headers: { cookie: ann } });
  expect(await Promise.race([anns.then(() => "ann"), bobs.then(() => "bob")])).toBe("ann");
  await steer(app, { revalidate: true });
  expect(await bobs).toContain("first");
});

test("json() with a status that has no body sends none", async () => {
  const response = await steer(app, {});
  expect([response.status, await response.text()]).toEqual([204, ""]);
});

test.each([
  [{ origin: "https://blog.example", "sec-fetch-site": "same-site" }, [null, null]],
  [{ origin: "null" }, [null, null]],
  [{ "sec-fetch-site": "cross-site" }, [null, null]],
  [{ origin: "https://partner.example", "sec-fetch-site": "cross-site" }, ["ann", "dark"]],
  [{ "sec-fetch-site": "same-origin" }, ["ann", "dark"]],
  [{}, ["ann", "dark"]],
])("a POST with %j sees %j, and replaces no session that it cannot see", async (headers, seen) => {
  const cookie = `${await logIn(app, "ann")}; theme=dark`;
  const response = await fetch(app.url("/account"), { method: "POST", headers: { ...headers, cookie } });
  expect([await response.json(), response.headers.has("set-cookie")]).toEqual([seen, seen[0] !== null]);
});

test("a POST from another site that brings no session may start one, as a login provider's does", async () => {
  const response = await fetch(app.url("/account"), { method: "POST", headers: { origin: "https://login.example" } });
  expect(response.headers.get("set-cookie")).toMatch(/^pagewire=/);
});

test.each([
  "//host/a",
  "/\\host/a",
  "/\t/host/a",
  "/\r\n/host/a",
  " //host/a",
  "\\\\host/a",
  "///host/a",
  "/.//host/a",
])("redirect(%j) stays on the site", async (next) => {
  const response = await fetch(app.url(`/go?${new URLSearchParams({ next })}`), { redirect: "manual" });
  expect(response.headers.get("location")).toBe("/host/a");
});
