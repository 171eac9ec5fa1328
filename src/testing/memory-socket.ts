import { setImmediate } from "node:timers";
import { fromWeb } from "../http/request/incoming.ts";
import { Connection } from "../live/transport/connection.ts";
import type { Incoming } from "../routing/context.ts";
import type { User } from "./user.ts";

const CLOSE_ABNORMAL = 1006;

class MemoryConnection extends Connection {
  readonly buffered = 0;
  private readonly socket: MemorySocket;

  constructor(user: User, url: URL, socket: MemorySocket) {
    const { hub } = user.server;
    super(hub, fromWeb(user.request(url), hub.site) as Incoming);
    this.socket = socket;
  }

  protected write(frame: Uint8Array): void {
    const data = new Uint8Array(frame).buffer;
    this.socket.later(() => this.socket.onmessage?.({ data }));
  }

  protected shut(code = CLOSE_ABNORMAL, reason = ""): void {
    this.socket.later(() => this.socket.onclose?.({ code, reason }));
  }
}

/** As much of a WebSocket as the client uses, joined to the server in memory. */
export class MemorySocket {
  readonly bufferedAmount = 0;
  readonly connection: Connection;
  onopen: (() => void) | null = null;
  onmessage: ((event: { data: ArrayBuffer }) => void) | null = null;
  onclose: ((event: { code: number; reason: string }) => void) | null = null;
  /** Frames on their way, in either direction. */
  inFlight = 0;
  private readonly report: (error: unknown) => void;

  constructor(user: User, url: URL, report: (error: unknown) => void) {
    this.report = report;
    this.connection = new MemoryConnection(user, url, this);
    this.later(() => this.onopen?.());
  }

  /** As on a network, nothing arrives in the turn in which it was sent. */
  later(task: () => void): void {
    this.inFlight++;
    setImmediate(() => {
      this.inFlight--;
      try {
        task();
      } catch (error) {
        this.report(error);
      }
    });
  }

  send(bytes: Uint8Array): void {
    const copy = Buffer.from(bytes);
    this.later(() => this.connection.receive(copy));
  }

  close(code = CLOSE_ABNORMAL): void {
    this.later(() => this.connection.lost(code));
  }
}
