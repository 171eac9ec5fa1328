import { randomId } from "../../foundation/random-id.ts";
import { type Answer, textAnswer } from "../../routing/answer.ts";
import type { Incoming } from "../../routing/context.ts";
import type { Hub } from "../hub/hub.ts";
import { ProtocolError } from "../wire/frames.ts";
import { Connection } from "./connection.ts";

/** How long a closed connection keeps its last frames, such as a drain's checkpoint, for the next request to fetch. */
const LINGER_MS = 2000;

/** They are decoded in one go. The client puts at most 64 KB of small frames into a request. */
const MAX_FRAMES_PER_REQUEST = 25_000;

const polls = new WeakMap<Hub, Map<string, PollConnection>>();

function pollsOf(hub: Hub): Map<string, PollConnection> {
  const known = polls.get(hub) ?? new Map();
  polls.set(hub, known);
  return known;
}

/** Whether any connection still has frames for a request to come and fetch. */
export function hasPolls(hub: Hub): boolean {
  return pollsOf(hub).size > 0;
}

function bytesAnswer(body: Uint8Array | null): Answer {
  return { status: 200, headers: { "content-type": "application/octet-stream", "cache-control": "no-store" }, body };
}

/** The fallback where WebSockets are blocked. In both directions a body is frames, each after its length in 4 bytes. */
class PollConnection extends Connection {
  readonly id: string = randomId();
  private parts: Uint8Array[] = [];
  private bytes = 0;
  private wake: (() => void) | undefined;
  private readonly turns = { send: 0, receive: 0 };

  get buffered(): number {
    return this.bytes;
  }

  protected write(frame: Uint8Array): void {
    const length = Buffer.allocUnsafe(4);
    length.writeUInt32BE(frame.length);
    this.parts.push(length, frame);
    this.bytes += frame.length;
    this.wake?.();
  }

  protected shut(code?: number): void {
    this.wake?.();
    if (code && this.parts.length) setTimeout(() => this.forget(), LINGER_MS).unref();
    else this.forget();
  }

  private forget(): void {
    pollsOf(this.hub).delete(this.id);
  }

  /**
   * Browsers and proxies repeat a request whose connection broke before its answer. A repeated `send` would run events
   * twice, and a repeated `receive` would skip patches, so either ends the connection, and the next hello sorts it out.
   */
  isInTurn(action: "send" | "receive", turn: number): boolean {
    if (turn === ++this.turns[action]) return true;
    this.lost(0);
    return false;
  }

  /** Waits for frames. Heartbeats see to it that this ends before a proxy gives up on the request. */
  async take(): Promise<Answer> {
    this.wake?.();
    if (!this.parts.length && !this.closed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.closed) this.forget();
    if (!this.parts.length) return textAnswer(410, "The connection is closed.");
    const body = Buffer.concat(this.parts);
    this.parts = [];
    this.bytes = 0;
    return bytesAnswer(body);
  }

  put(body: Buffer): void {
    for (let at = 0, count = 1; at < body.length && !this.closed; count++) {
      if (count > MAX_FRAMES_PER_REQUEST) this.fail(new ProtocolError("Too many frames in one request"));
      const length = at + 4 <= body.length ? body.readUInt32BE(at) : body.length;
      at += 4 + length;
      if (at > body.length) this.fail(new ProtocolError("Malformed frame: cut short"));
      else this.receive(body.subarray(at - length, at));
    }
  }
}

export async function answerPoll(hub: Hub, incoming: Incoming): Promise<Answer> {
  const query = incoming.url.searchParams;
  const action = query.get("do");
  if (action === "open") {
    if (hub.closing) return textAnswer(503, "The server is shutting down.");
    if (hub.isCrowded()) return textAnswer(503, "The server is full: see maxViews.");
    const connection = new PollConnection(hub, incoming);
    pollsOf(hub).set(connection.id, connection);
    return bytesAnswer(Buffer.from(JSON.stringify([hub.name, connection.id])));
  }
  // A balancer has picked another server. The client asks again until it gets the right one.
  // It must do so on a new connection, since a balancer of TCP would bring this one here every time.
  if (query.get("holder") !== hub.name) {
    return textAnswer(409, "This connection is on another server.", { connection: "close" });
  }
  const connection = pollsOf(hub).get(query.get("id") ?? "");
  if (!connection) return textAnswer(410, "The connection is closed.");
  if (action !== "send" && action !== "receive") connection.lost(Number(query.get("code")));
  else if (!connection.isInTurn(action, Number(query.get("turn")))) return textAnswer(410, "Out of turn.");
  else if (action === "receive") return connection.take();
  else connection.put(Buffer.from(await incoming.toRequest().arrayBuffer()));
  return bytesAnswer(null);
}
