import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { startProxy } from "./proxy.ts";

async function startEcho(name = "echo") {
  const server = createServer((_request, response) => response.setHeader("connection", "close").end(name));
  const sockets = new WebSocketServer({ server });
  sockets.on("connection", (socket) => socket.on("message", (data) => socket.send(data)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { port: (server.address() as AddressInfo).port, sockets: sockets.clients };
}

async function join(url: string) {
  const socket = new WebSocket(url);
  const heard: string[] = [];
  socket.on("message", (data) => heard.push(String(data)));
  await once(socket, "open");
  return { socket, heard };
}

const get = async (url: string) => (await fetch(url)).text();

test("keeps the order when the delay shrinks", async () => {
  const proxy = await startProxy((await startEcho()).port);
  const { socket, heard } = await join(proxy.url());
  for (const delay of [80, 40, 0]) {
    proxy.setDelay(delay);
    socket.send(`${delay}`);
    await new Promise(setImmediate);
    await new Promise(setImmediate);
  }
  await expect.poll(() => heard).toEqual(["80", "40", "0"]);
});

test("delivers a large message whole, and counts it", async () => {
  const proxy = await startProxy((await startEcho()).port, { delay: 5 });
  const { socket, heard } = await join(proxy.url());
  socket.send("x".repeat(20_000_000));
  await expect.poll(() => heard[0]?.length).toBe(20_000_000);
  expect(proxy.bytes.up).toBeGreaterThan(20_000_000);
  expect(proxy.bytes.down).toBeGreaterThan(20_000_000);
});

test("holds bytes while stalled and delivers them on resume", async () => {
  const echo = await startEcho();
  const proxy = await startProxy(echo.port);
  const { socket, heard } = await join(proxy.url());
  proxy.stall();
  socket.send("held");
  await get(`http://127.0.0.1:${echo.port}`);
  expect(heard).toEqual([]);
  proxy.resume();
  await expect.poll(() => heard).toEqual(["held"]);
});

test("a cut closes both sides", async () => {
  const echo = await startEcho();
  const proxy = await startProxy(echo.port);
  const { socket } = await join(proxy.url());
  proxy.cut();
  await expect.poll(() => [socket.readyState, echo.sockets.size]).toEqual([WebSocket.CLOSED, 0]);
});

test.each(["client", "server"] as const)("closing the %s side leaves the other open", async (side) => {
  const echo = await startEcho();
  const proxy = await startProxy(echo.port);
  const { socket } = await join(proxy.url());
  const [serverSocket] = echo.sockets;
  const [closed, left] = side === "client" ? [socket, serverSocket] : [serverSocket, socket];
  proxy.halfClose(side);
  await once(closed, "close");
  expect(await get(proxy.url())).toBe("echo");
  expect(left.readyState).toBe(WebSocket.OPEN);
});

test("refuses upgrades alone, or all new connections", async () => {
  const proxy = await startProxy((await startEcho()).port);
  proxy.refuseUpgrades();
  await expect(join(proxy.url())).rejects.toThrow("403");
  expect(await get(proxy.url())).toBe("echo");
  proxy.refuseConnections();
  await expect(get(proxy.url())).rejects.toThrow("fetch failed");
  proxy.refuseConnections(false);
  expect(await get(proxy.url())).toBe("echo");
});

test("sends connections to its targets in turn", async () => {
  const [a, b] = [await startEcho("a"), await startEcho("b")];
  const proxy = await startProxy([a.port, b.port]);
  expect([await get(proxy.url()), await get(proxy.url()), await get(proxy.url())]).toEqual(["a", "b", "a"]);
  proxy.setTarget(b.port);
  expect([await get(proxy.url()), await get(proxy.url())]).toEqual(["b", "b"]);
});
