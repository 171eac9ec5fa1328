import { once } from "node:events";
import { join } from "node:path";
import express from "express";
import Fastify from "fastify";
import { type App, loadApp } from "pagewire/server";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { useApp } from "../support/app.ts";
import { recordFrames, useBrowser, visit } from "../support/browser.ts";
import { proxyHeaders, useNginx } from "../support/nginx.ts";
import { send } from "./requests.ts";

const built = useApp({ fixture: "mounted", mode: "build" });
const browser = useBrowser();
let app: App;
beforeAll(async () => {
  app = await loadApp(join(built.root, "dist"));
});
afterAll(() => app.close());

async function expectLive({ port }) {
  const page = await browser.newPage();
  const frames = recordFrames(page);
  await visit(page, `http://127.0.0.1:${port}/shop`);
  await page.click("button");
  await expect.poll(() => page.textContent("button")).toBe("1");
  expect(frames.received.length).toBeGreaterThan(0);
  expect(await page.evaluate("getComputedStyle(document.querySelector('button')).color")).toBe("rgb(1, 2, 3)");
  await page.evaluate("window.kept = true");
  await page.click("a");
  await expect.poll(() => page.textContent("h1")).toBe("item a é");
  expect([new URL(page.url()).pathname, await page.evaluate("window.kept")]).toEqual(["/shop/items/a%20%C3%A9", true]);
  expect((await page.reload())?.status()).toBe(200);
}

const hosts = {
  async Express(mountPath = "/") {
    const host = express().use(mountPath, app.handle).use(express.json());
    host.post("/shop/host", (request, response) => void response.json(request.body));
    host.use((_, response) => void response.status(404).send("the host's 404"));
    const server = host.listen(0, "127.0.0.1");
    await once(server, "listening");
    return server;
  },
  "Express, at a path": () => hosts.Express("/shop"),
  async Fastify() {
    const host = Fastify();
    host.addHook("onRequest", (request, reply, done) => app.handle(request.raw, reply.raw, done));
    host.post("/shop/host", async (request) => request.body);
    host.setNotFoundHandler((_, reply) => reply.code(404).send("the host's 404"));
    await host.listen({ port: 0, host: "127.0.0.1" });
    return host.server;
  },
};

describe.each(Object.keys(hosts))("mounted in %s", (name) => {
  const host = { port: 0 };
  beforeAll(async () => {
    const server = await hosts[name]();
    const own = new WebSocketServer({ noServer: true });
    server.on("upgrade", (request, socket, head) => {
      if (!app.upgrade(request, socket, head)) own.handleUpgrade(request, socket, head, (ws) => ws.close(4000));
    });
    host.port = server.address().port;
    return () => server.close().closeAllConnections();
  });
  const post = (path) =>
    send(host, path, { method: "POST", headers: { "content-type": "application/json" }, body: "[1]" });

  test("a page is live, styled and navigates", () => expectLive(host));

  test("endpoints and files are answered", async () => {
    expect(JSON.parse((await post("/shop/echo")).text).body).toBe("[1]");
    expect((await send(host, "/shop/hello.txt")).text).toBe("Hello, file\n");
  });

  test("other requests fall through to the host, with their body", async () => {
    expect((await post("/shop/host")).text).toBe("[1]");
    for (const path of ["/", "/shop/none/", "/shopping"]) expect((await send(host, path)).text).toBe("the host's 404");
  });

  test("the host keeps its own sockets", async () => {
    const [code] = await once(new WebSocket(`ws://127.0.0.1:${host.port}/shop/chat`), "close");
    expect(code).toBe(4000);
  });
});

describe.each([
  ["keeps the prefix", () => `proxy_pass ${built.url("")};`],
  ["strips the prefix", () => `proxy_pass ${built.url("/")}; proxy_set_header X-Forwarded-Prefix /shop;`],
])("behind an nginx that %s", (_, pass) => {
  const nginx = useNginx(() => ({ server: `location /shop/ { ${pass()} ${proxyHeaders} }` }));

  test("a page is live, styled and navigates", () => expectLive(nginx));

  test("redirects stay under the prefix", async () => {
    expect((await send(nginx, "/shop/old")).headers.location).toBe("/shop/items/1");
    expect((await send(nginx, "/shop/items/1/?a")).headers.location).toBe("/shop/items/1?a");
  });

  test("the app sees the public URL, and the address that the proxy saw rather than the one claimed", async () => {
    const { text } = await send(nginx, "/shop/echo?a", { method: "POST", headers: { "x-forwarded-for": "192.0.2.1" } });
    expect(JSON.parse(text)).toEqual({ body: "", url: nginx.url("/shop/echo?a"), clientAddress: "127.0.0.1" });
  });
});

describe("in-process", () => {
  test("fetch answers pages, endpoints and files", async () => {
    expect(await (await app.fetch("/shop/items/7")).text()).toContain("item 7");
    expect((await (await app.fetch("/shop/echo", { method: "POST", body: "é" })).json()).body).toBe("é");
    expect(await (await app.fetch("/shop/hello.txt", { headers: { range: "bytes=0-4" } })).text()).toBe("Hello");
    const head = await app.fetch("/shop/hello.txt", { method: "HEAD" });
    expect([head.headers.get("content-length"), await head.text()]).toEqual(["12", ""]);
    expect(await (await app.fetch("/")).text()).toBe("Not Found. This app is at /shop/");
  });

  test("a trusted proxy's headers give the URL and the address", async () => {
    const headers = { "x-forwarded-for": "192.0.2.1", "x-forwarded-host": "example.com", "x-forwarded-proto": "https" };
    const seen = await (await app.fetch("/shop/echo", { method: "POST", headers })).json();
    expect(seen).toMatchObject({ url: "https://example.com/shop/echo", clientAddress: "192.0.2.1" });
  });

  test("a folder with no build is named", () => expect(loadApp(built.root)).rejects.toThrow("no Pagewire build in"));
});
