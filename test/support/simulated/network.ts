import { basename } from "node:path";
import type { Clock } from "./clock.ts";
import { loseSocket, MemorySocket } from "./internals.ts";
import type { SimulatedServer } from "./server.ts";

type Direction = "up" | "down";

const CLOSE_ABNORMAL = 1006;

/** Only the chunk that leads to a new version has no version in its path. */
const CLIENT_FILE = /^\/_pagewire\/(?:(\w+)\/)?([\w-]+)\.js$/;

/** How long a browser takes to find by itself that an idle connection is dead. */
const KEEP_ALIVE_MS = 45_000;

/** One connection. What is sent over it arrives in order, or not at all. */
class Pipe {
  /** Called for each end that finds the connection broken. */
  onBroken = { client() {}, server() {} };
  /** Set once the connection has reached one. */
  server: SimulatedServer | undefined;
  #network: Network;
  #queues: Record<Direction, { due: number; arrive(): void }[]> = { up: [], down: [] };

  constructor(network: Network) {
    this.#network = network;
    network.pipes.add(this);
  }

  send(direction: Direction, arrive: () => void) {
    const { clock, delays } = this.#network;
    this.#queues[direction].push({ due: clock.now + delays[direction], arrive });
    clock.after(delays[direction], () => this.flush(direction));
  }

  flush(direction: Direction) {
    const { clock, stalled, pipes } = this.#network;
    const queue = this.#queues[direction];
    if (!pipes.has(this) || stalled[direction] || !(queue[0]?.due <= clock.now)) return;
    queue.shift().arrive();
    if (queue[0]?.due <= clock.now) clock.after(0, () => this.flush(direction));
  }

  /** Loses all that is on its way, and tells these ends. */
  end(...told: ("client" | "server")[]) {
    if (!this.#network.pipes.delete(this)) return;
    for (const side of told) this.#network.clock.after(0, () => this.onBroken[side]());
  }
}

/** The way from one browser to the servers, which misbehaves on request, as `FaultProxy` does. "Up" is towards the server. */
export class Network {
  readonly clock: Clock;
  readonly pipes = new Set<Pipe>();
  readonly delays = { up: 0, down: 0 };
  readonly stalled = { up: false, down: false };
  /** Every socket that was asked for. */
  readonly sockets: SimulatedSocket[] = [];
  /** The path and query of every request. */
  readonly requests: string[] = [];
  /** How much longer than other requests the download of a chunk takes. */
  chunkDelay: (name: string) => number = () => 0;
  /** Whether a chunk is answered with 404. */
  lacksChunk: (name: string) => boolean = () => false;
  /** Takes all WebSockets, whichever server the requests go to. */
  socketTarget: SimulatedServer | undefined;
  refusesUpgrades = false;
  /** As a proxy that lets a WebSocket's handshake through, and closes it at the first frame. */
  dropsOpenSockets = false;
  /** Answers that need no request, by path and query. */
  readonly cache = new Map<string, () => Response>();
  #refuses = false;
  #targets: () => SimulatedServer[];
  #turn = 0;

  constructor(clock: Clock, mainServer: () => SimulatedServer) {
    this.clock = clock;
    this.#targets = () => [mainServer()];
  }

  /** New connections go to these servers in turn. Open ones stay where they are. */
  setTarget(...servers: SimulatedServer[]) {
    this.#targets = () => servers;
  }

  /** Milliseconds each way, for what is sent from now on. */
  setDelay(up: number, down = up) {
    Object.assign(this.delays, { up, down });
  }

  /** Holds everything until `resume`, on new connections too. */
  stall(direction?: Direction) {
    if (direction !== "down") this.stalled.up = true;
    if (direction !== "up") this.stalled.down = true;
  }

  resume() {
    for (const direction of ["up", "down"] as const) {
      this.stalled[direction] = false;
      for (const pipe of this.pipes) this.clock.after(0, () => pipe.flush(direction));
    }
  }

  /** Drops every open connection, and what is on its way. */
  cut() {
    for (const pipe of this.pipes) pipe.end("client", "server");
  }

  /** Closes one side of every open connection. The other side hears nothing more, until a browser's probe finds out. */
  halfClose(side: "client" | "server") {
    for (const pipe of this.pipes) {
      pipe.end(side);
      if (side === "server") this.clock.after(KEEP_ALIVE_MS, () => pipe.onBroken.client());
    }
  }

  /** Resets new connections. Open ones carry on. */
  refuseConnections(refusing = true) {
    this.#refuses = refusing;
  }

  /** Refuses WebSockets, and lets requests through. */
  refuseUpgrades(refusing = true) {
    this.refusesUpgrades = refusing;
  }

  /** What a server has sent before it died still arrives. */
  loseServer(server: SimulatedServer) {
    for (const pipe of this.pipes) if (pipe.server === server) pipe.send("down", () => pipe.end("client"));
  }

  connect(onServer: (server: SimulatedServer) => void, target?: SimulatedServer) {
    const pipe = new Pipe(this);
    pipe.send("up", () => {
      const targets = this.#targets();
      const server = target ?? targets[this.#turn++ % targets.length];
      if (this.#refuses || !server.isUp) return pipe.send("down", () => pipe.end("client"));
      pipe.server = server;
      onServer(server);
    });
    return pipe;
  }

  /** Asks a server for something, and rejects as `fetch` does if the connection breaks. */
  exchange<Answer>(ask: (server: SimulatedServer) => Answer | Promise<Answer>) {
    return new Promise<Answer>((resolve, reject) => {
      const pipe = this.connect(async (server) => {
        const answer = await ask(server);
        if (!server.isUp) return;
        pipe.send("down", () => {
          pipe.end();
          resolve(answer);
        });
      });
      pipe.onBroken.client = () => reject(new TypeError("Failed to fetch"));
    });
  }

  fetch(request: Request) {
    const { pathname, search } = new URL(request.url);
    const cached = this.cache.get(pathname + search);
    if (cached) return Promise.resolve(cached());
    this.requests.push(pathname + search);
    return this.exchange((server) =>
      CLIENT_FILE.test(pathname)
        ? new Response(null, { status: this.#has(server, pathname) ? 200 : 404 })
        : server.real.fetch(request),
    );
  }

  /** Asks for a chunk, and gives whether the server has it. */
  download({ pathname }: URL) {
    return this.exchange(async (server) => {
      await new Promise<void>((resolve) => this.clock.after(this.chunkDelay(basename(pathname, ".js")), resolve));
      return this.#has(server, pathname);
    });
  }

  #has({ release }: SimulatedServer, path: string) {
    const [, version = release.clientVersion, name] = CLIENT_FILE.exec(path);
    return version === release.clientVersion && !this.lacksChunk(name);
  }
}

/** As much of a WebSocket as the client uses. */
export class SimulatedSocket {
  readonly bufferedAmount = 0;
  readonly sent: Uint8Array[] = [];
  readonly received: Uint8Array[] = [];
  isClosed = false;
  onopen: (() => void) | null = null;
  onmessage: ((event: { data: ArrayBuffer }) => void) | null = null;
  onclose: ((event: { code: number; reason: string }) => void) | null = null;
  #network: Network;
  #pipe: Pipe;
  #far: MemorySocket | undefined;

  constructor(network: Network, request: Request, report: (error: unknown) => void) {
    network.sockets.push(this);
    const pipe = network.connect((server) => {
      if (network.refusesUpgrades) return pipe.send("down", () => pipe.end("client"));
      const down = (arrive) => (event) => server.isUp && pipe.send("down", () => arrive(event));
      this.#far = Object.assign(
        new MemorySocket({ server: server.real, request: () => request }, request.url, report),
        {
          onopen: down(() => this.isClosed || this.onopen?.()),
          onmessage: down((event) => this.isClosed || this.#take(event)),
          onclose: down((event) => {
            pipe.end();
            this.#closed(event);
          }),
        },
      );
    }, network.socketTarget);
    pipe.onBroken = {
      client: () => this.#closed({ code: CLOSE_ABNORMAL, reason: "" }),
      server: () => this.#far && loseSocket(this.#far, CLOSE_ABNORMAL),
    };
    this.#network = network;
    this.#pipe = pipe;
  }

  #take(event: { data: ArrayBuffer }) {
    this.received.push(new Uint8Array(event.data));
    this.onmessage?.(event);
  }

  #closed(event: { code: number; reason: string }) {
    this.isClosed = true;
    this.onclose?.(event);
  }

  send(bytes: Uint8Array) {
    if (this.isClosed) return;
    if (this.#network.dropsOpenSockets) return this.#pipe.end("client", "server");
    const copy = new Uint8Array(bytes);
    this.sent.push(copy);
    this.#pipe.send("up", () => this.#pipe.server?.isUp && this.#far?.send(copy));
  }

  close(code?: number) {
    this.isClosed = true;
    this.#pipe.send("up", () => this.#far?.close(code));
  }
}
