import { once } from "node:events";
import { Agent, request } from "node:http";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decode, Encoder } from "cbor-x";
import { WebSocket } from "ws";
import * as protocol from "../../lib/runtime/protocol.js";

const encoder = new Encoder({ useRecords: false });
const agent = new Agent({ keepAlive: true });

/** What a desktop browser sends, since a view keeps some of it. */
const HEADERS = {
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36",
  "accept-language": "en-GB,en;q=0.9",
  "accept-encoding": "gzip, deflate, br, zstd",
};

const DECODERS = { br: brotliDecompressSync, gzip: gunzipSync };

export async function http(server, path, { method = "GET", body, headers = HEADERS } = {}) {
  const outgoing = request({ host: "127.0.0.1", port: server.port, path, method, agent, headers }).end(body);
  const [response] = await once(outgoing, "response");
  const bytes = Buffer.concat(await response.toArray());
  const text = (DECODERS[response.headers["content-encoding"]]?.(bytes) ?? bytes).toString();
  server.lastBytes = bytes.length;
  if (response.statusCode !== 200) throw new Error(`${server.name} answered ${path} with ${response.statusCode}.`);
  return text;
}

/** A socket that hands each reply, as `{ frame, bytes }`, to whoever waits for the next. */
class Client {
  #waiting = [];
  #early = [];
  sentBytes = 0;
  /** Of every frame so far, checkpoints and heartbeats too. */
  receivedBytes = 0;

  async open(server, path, options = {}) {
    const origin = `http://127.0.0.1:${server.port}`;
    this.socket = new WebSocket(origin + path, {
      headers: { ...HEADERS, origin },
      perMessageDeflate: false,
      ...options,
    });
    this.socket.on("message", (data) => {
      this.receivedBytes += data.length;
      const frame = this.read(data);
      if (frame === undefined) return;
      const reply = { frame, bytes: data.length };
      if (this.#waiting.length) this.#waiting.shift()(reply);
      else this.#early.push(reply);
    });
    await once(this.socket, "open");
    return this;
  }

  read(data) {
    return data;
  }

  next() {
    return this.#early.shift() ?? new Promise((resolve) => this.#waiting.push(resolve));
  }

  ask(data) {
    this.sentBytes = data.length;
    this.socket.send(data);
    return this.next();
  }

  close() {
    this.socket.close(protocol.CLOSE_LEFT);
  }
}

/** The id of a page's first hole: 1 is the root, and 2 the page's own slot. */
export const FIRST_HOLE = 3;

class PagewireClient extends Client {
  #received = 0;

  read(data) {
    const frame = decode(data);
    if (frame[0] === protocol.PING) this.socket.send(encoder.encode([protocol.ACK, this.#received]));
    if (frame[0] >= 0) this.#received++;
    const saves = frame[0] >= 0 && [protocol.CHECKPOINT, protocol.CHECKPOINT_DELTA, protocol.BEHIND].includes(frame[1]);
    const rest = saves ? frame.toSpliced(1, 2) : frame;
    return frame[0] === protocol.PING || (rest.length === 1 && rest[0] === 0) ? undefined : rest;
  }

  event(hole, ...rest) {
    return this.ask(encoder.encode([protocol.EVENT, hole, ...rest, this.#received * 2]));
  }
}

class PeerClient extends Client {
  #ref = 4;

  read(data) {
    const text = String(data);
    return text.includes('"phoenix","phx_reply"') ? undefined : text;
  }

  /** LiveViewJS ends a view after a minute without one. */
  keepAlive() {
    const beat = setInterval(() => this.socket.send('[null,"1","phoenix","heartbeat",{}]'), 30_000);
    this.socket.on("close", () => clearInterval(beat));
  }

  event(event, value = {}) {
    return this.ask(JSON.stringify(["4", String(++this.#ref), this.topic, "event", { type: "click", event, value }]));
  }
}

/** Each loads a page and joins it. `joinBytes` is what the socket brought for that. */
export const join = {
  floor: (server, path, options) => new Client().open(server, path, options),
  async pagewire(server, path) {
    const html = await http(server, path);
    const [token, nextId] = JSON.parse(/<!--pagewire(\[.*?])-->/.exec(html)[1]);
    const version = `${protocol.PROTOCOL_VERSION}/${/_pagewire\/(\w+)\/client\.js/.exec(html)[1]}`;
    const client = await new PagewireClient().open(server, "/_pagewire/socket");
    const tab = crypto.getRandomValues(new Uint32Array(4)).join();
    const { frame, bytes } = await client.ask(
      encoder.encode([protocol.HELLO, version, token, tab, 0, path, null, false]),
    );
    if (frame[1] !== token) throw new Error("The socket did not claim the page's view.");
    return Object.assign(client, { nextId, joinBytes: bytes });
  },
  async peer(server, path) {
    const html = await http(server, path);
    const find = (pattern) => pattern.exec(html)[1];
    const client = await new PeerClient().open(server, "/live/websocket");
    client.keepAlive();
    client.topic = `lv:${find(/id="(phx-[^"]+)"/)}`;
    const params = { _csrf_token: find(/name="csrf-token" content="([^"]+)"/), _mounts: 0 };
    const payload = { url: `http://127.0.0.1${path}`, params, session: find(/data-phx-session="([^"]+)"/), static: "" };
    client.joinBytes = (await client.ask(JSON.stringify(["4", "4", client.topic, "phx_join", payload]))).bytes;
    return client;
  },
};

/** Opens `count` pages, a few at a time. */
export async function joinMany(server, path, count) {
  const clients = [];
  while (clients.length < count) {
    const length = Math.min(50, count - clients.length);
    clients.push(
      ...(await Promise.all(Array.from({ length }, () => (join[server.name] ?? join.pagewire)(server, path)))),
    );
  }
  return clients;
}
