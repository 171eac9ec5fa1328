import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { ProxyLane } from "./proxy-lane.ts";

type Link = { client: Socket; server: Socket; up: ProxyLane; down: ProxyLane; abandoned: boolean };

/**
 * A proxy to loopback ports that closes when the running test ends.
 * @example
 * const proxy = await startProxy(app.port, { delay: 150 }); // 300 ms of round trip
 * const page = await browser.open(proxy.url("/"));
 * proxy.cut();
 */
export async function startProxy(target: number | number[], { delay = 0 } = {}) {
  const proxy = await new FaultProxy(target).listen();
  proxy.setDelay(delay);
  onTestFinished(() => proxy.close());
  return proxy;
}

/** A TCP proxy that misbehaves on request. "Up" is towards the server. */
export class FaultProxy {
  port = 0;
  /** Bytes delivered each way, HTTP and WebSocket framing included. */
  readonly bytes = { up: 0, down: 0 };
  #up = { delay: 0, stalled: false };
  #down = { delay: 0, stalled: false };
  #targets: number[] = [];
  #turn = 0;
  #refusing = false;
  #refusingUpgrades = false;
  #links = new Set<Link>();
  #listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => this.#accept(client));

  constructor(target: number | number[]) {
    this.setTarget(target);
  }

  async listen() {
    await once(this.#listener.listen(0, "127.0.0.1"), "listening");
    this.port = (this.#listener.address() as AddressInfo).port;
    return this;
  }

  url(path = "/") {
    return `http://127.0.0.1:${this.port}${path}`;
  }

  /** New connections go to these ports in turn. Open ones stay where they are. */
  setTarget(target: number | number[]) {
    this.#targets = [target].flat();
    this.#turn = 0;
  }

  /** Milliseconds each way, for bytes that arrive from now on. They never overtake earlier ones. */
  setDelay(up: number, down = up) {
    this.#up.delay = up;
    this.#down.delay = down;
  }

  /** Holds all bytes until `resume`, on new connections too. The sender meets back-pressure. */
  stall(direction?: "up" | "down") {
    if (direction !== "down") this.#up.stalled = true;
    if (direction !== "up") this.#down.stalled = true;
  }

  resume() {
    this.#up.stalled = false;
    this.#down.stalled = false;
    for (const link of this.#links) {
      link.up.flush();
      link.down.flush();
    }
  }

  /** Drops every open connection, and the bytes on their way. */
  cut() {
    for (const link of this.#links) this.#drop(link);
  }

  /** Closes one side of every open connection. The other side is not told, and hears nothing more. */
  halfClose(side: "client" | "server") {
    for (const link of this.#links) {
      if (link.abandoned) continue;
      link.abandoned = true;
      link.up.discard();
      link.down.discard();
      link[side].destroy();
    }
  }

  /** Resets new connections. Open ones carry on. */
  refuseConnections(refusing = true) {
    this.#refusing = refusing;
  }

  /** Answers WebSocket upgrades with 403, and lets other HTTP through. */
  refuseUpgrades(refusing = true) {
    this.#refusingUpgrades = refusing;
  }

  async close() {
    this.cut();
    await new Promise((resolve) => this.#listener.close(resolve));
  }

  #accept(client: Socket) {
    // Resets are what this proxy is for; the lanes pass them on when "close" follows.
    client.on("error", () => {});
    if (this.#refusing) return void client.resetAndDestroy();
    const port = this.#targets[this.#turn++ % this.#targets.length];
    const server = connect({ port, host: "127.0.0.1", allowHalfOpen: true, noDelay: true }).on("error", () => {});
    const up = new ProxyLane(client, server, this.#up, (count) => (this.bytes.up += count));
    const down = new ProxyLane(server, client, this.#down, (count) => (this.bytes.down += count));
    const link = { client, server, up, down, abandoned: false };
    this.#links.add(link);

    // An upgrade can follow other requests on a kept-alive connection, so every chunk is looked at.
    client.prependListener("data", (chunk: Buffer) => {
      if (!this.#refusingUpgrades || !/^GET .*\r\nupgrade: *websocket/is.test(chunk.toString("latin1"))) return;
      up.discard();
      down.discard();
      server.destroy();
      client.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
    });
    for (const socket of [client, server]) {
      socket.on("close", () => client.destroyed && server.destroyed && this.#drop(link));
    }
  }

  #drop(link: Link) {
    this.#links.delete(link);
    link.up.discard();
    link.down.discard();
    link.client.destroy();
    link.server.destroy();
  }
}
