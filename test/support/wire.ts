import { once } from "node:events";
import { decode, Encoder } from "cbor-x";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import {
  ACK,
  CHECKPOINT,
  CHECKPOINT_DELTA,
  EVENT,
  HELLO,
  PING,
  PROTOCOL_VERSION,
  WELCOME,
} from "../../runtime/protocol.ts";

const encoder = new Encoder({ useRecords: false, variableMapSize: true, tagUint8Array: false });

/** Ids count up in document order. The root slot and the page itself take the first two. */
export const FIRST_HOLE = 3;

export function encodeFrame(frame: unknown) {
  return encoder.encode(frame);
}

export type WirePage = Awaited<ReturnType<typeof getPage>>;

/** GETs a page, and reads from its HTML what a hello needs. */
export async function getPage(url: string, cookie = "") {
  const response = await fetch(url, { headers: { cookie } });
  const html = await response.text();
  const token = /<!--pagewire\["([^"]*)"/.exec(html)?.[1];
  const script = /src="([^"]*_pagewire\/)([^/"]+)\/client\.js"/.exec(html);
  if (!token || !script) throw new Error(`${url} is no live page: ${response.status} ${html.slice(0, 300)}`);
  const { pathname, search, host } = new URL(url);
  const given = response.headers.getSetCookie().map((line) => line.split(";")[0]);
  return {
    html,
    token,
    version: `${PROTOCOL_VERSION}/${script[2]}`,
    path: pathname + search,
    socketUrl: `ws://${host}${script[1]}socket`,
    cookie: given.join("; ") || cookie,
  };
}

/**
 * A live view without a browser, until the test ends.
 * @example
 * const wire = await openWire(app.url("/counter"));
 * wire.event(FIRST_HOLE);
 * await expect.poll(() => wire.started).toBe(1);
 */
export async function openWire(url: string, cookie?: string) {
  const wire = await connectWire(await getPage(url, cookie));
  await wire.hello();
  return wire;
}

/** A socket that has not said hello yet. Change `page` to come back as another user, or to another path or server. */
export async function connectWire(page: WirePage) {
  const wire = new Wire(page);
  onTestFinished(() => wire.socket.terminate());
  await once(wire.socket, "open");
  return wire;
}

export class Wire {
  readonly page: WirePage;
  readonly socket: WebSocket;
  readonly closed: Promise<{ code: number; reason: string }>;
  /** Every frame from the server, decoded. */
  readonly frames: unknown[][] = [];
  /** The view's token, which a rebuild changes. */
  token: string;
  /** Patches received, and the events that they report as started. */
  received = 0;
  started = 0;
  links: Buffer[] = [];
  answersPings = true;

  constructor(page: WirePage) {
    this.page = page;
    this.token = page.token;
    this.socket = new WebSocket(page.socketUrl, { headers: { cookie: page.cookie } });
    this.socket.on("error", () => {}).on("message", (data: Buffer) => this.#take(decode(data)));
    this.closed = new Promise((resolve) =>
      this.socket.on("close", (code, reason) => resolve({ code, reason: String(reason) })),
    );
  }

  /** As a reload would carry it. */
  get checkpoint() {
    return this.links.map((link) => link.toString("base64url")).join(".") || null;
  }

  /** All frames as JSON, to look for text in. */
  get text() {
    return JSON.stringify(this.frames);
  }

  /** Resolves once the server has answered or closed. */
  async hello({ tab = "tab", received = 0, checkpoint = null as string | null } = {}) {
    this.received = received;
    this.send([HELLO, this.page.version, this.token, tab, received, this.page.path, checkpoint, false]);
    await expect.poll(() => this.frames.length > 0 || this.socket.readyState === WebSocket.CLOSED).toBe(true);
  }

  event(hole: number, data?: object) {
    this.send(data ? [EVENT, hole, data] : [EVENT, hole]);
  }

  send(frame: unknown[]) {
    this.socket.send(encodeFrame(frame));
  }

  #take(frame: unknown[]) {
    const kind = frame[0] as number;
    this.frames.push(frame);
    if (kind === PING && this.answersPings) this.send([ACK, this.received]);
    if (kind === WELCOME) this.token = frame[1] as string;
    if (kind < 0) return;
    this.received++;
    this.started += kind;
    if (frame[1] === CHECKPOINT) this.links = [];
    if (frame[1] === CHECKPOINT || frame[1] === CHECKPOINT_DELTA) this.links.push(frame[2] as Buffer);
  }
}
