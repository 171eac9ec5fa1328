import { PING } from "../../../runtime/protocol.ts";
import { encodeFrame, ProtocolError } from "./frames.ts";

/** A WebSocket, or the HTTP requests that stand in for one. */
export interface Transport {
  /** Bytes that were sent and have not left this process. */
  readonly buffered: number;
  send(frame: Uint8Array): void;
  /** Stops and resumes reading, where the transport can. */
  pause?(paused: boolean): void;
  /** After this the transport reports nothing more. Without a code it is cut rather than closed. */
  close(code?: number, reason?: string): void;
}

const PING_FRAME = encodeFrame([PING]);

/** The browser confirms only when asked, so that a click or a broadcast costs one frame. */
const ASK_AFTER_FRAMES = 128;
const ASK_AFTER_BYTES = 64 * 1024;

const MAX_SILENT_BEATS = 2;

/** The numbered patches of one view. Each is kept until the browser confirms it, to be sent again after a drop. */
export class Outbox {
  private transport: Transport | undefined;
  private count = 0;
  /** Heartbeats since the browser was last heard from. */
  private silentBeats = 0;
  private unconfirmed: Uint8Array[] | undefined;
  private unconfirmedBytes = 0;
  private asked = false;

  /** The number of the last patch. */
  get sent(): number {
    return this.count;
  }

  /** Goes on over this transport, in place of any half-open one. */
  attach(transport: Transport): void {
    this.detach();
    this.transport = transport;
    this.silentBeats = 0;
  }

  detach(code?: number, reason?: string): void {
    this.transport?.close(code, reason);
    this.transport = undefined;
  }

  runsOn(transport: Transport): boolean {
    return this.transport === transport;
  }

  /** Stops and resumes reading, where the transport can. */
  pause(paused: boolean): void {
    this.transport?.pause?.(paused);
  }

  heard(): void {
    this.silentBeats = 0;
  }

  /** Sends a heartbeat. False if the browser has missed too many, and counts as gone. */
  beat(): boolean {
    if (this.silentBeats++ >= MAX_SILENT_BEATS) return false;
    this.ping();
    return true;
  }

  /** Whether another patch may be sent. If not, changes wait as state, which is bounded, and not as patches. */
  isOpen(maxBytes: number): boolean {
    if (!this.transport) return false;
    if (this.unconfirmedBytes < maxBytes && this.transport.buffered < maxBytes) return true;
    if (!this.asked) this.ping();
    return false;
  }

  send(patch: unknown[]): void {
    const frame = encodeFrame(patch);
    this.count++;
    this.unconfirmedBytes += frame.length;
    if (this.unconfirmed) this.unconfirmed.push(frame);
    else this.unconfirmed = [frame];
    this.transport?.send(frame);
    if (!this.asked && (this.unconfirmed.length >= ASK_AFTER_FRAMES || this.unconfirmedBytes >= ASK_AFTER_BYTES)) {
      this.ping();
    }
  }

  control(frame: unknown[]): void {
    this.transport?.send(encodeFrame(frame));
  }

  private ping(): void {
    this.asked = true;
    this.transport?.send(PING_FRAME);
  }

  /** Whether a browser that has this many patches can be brought up to date. */
  reaches(received: number): boolean {
    return received <= this.sent && received >= this.sent - (this.unconfirmed?.length ?? 0);
  }

  confirm(received: number): void {
    if (!this.reaches(received))
      throw new ProtocolError("Malformed frame: it confirms a patch that is not outstanding");
    this.asked = false;
    const { unconfirmed = [] } = this;
    for (const frame of unconfirmed.splice(0, unconfirmed.length - (this.sent - received))) {
      this.unconfirmedBytes -= frame.length;
    }
    if (!unconfirmed.length) this.unconfirmed = undefined;
  }

  /** Asks the browser to confirm, which it does once it has applied every patch so far. */
  askForConfirmation(): void {
    if (this.unconfirmed) this.ping();
  }

  hasConfirmed(patch: number): boolean {
    return this.sent - (this.unconfirmed?.length ?? 0) >= patch;
  }

  resend(): void {
    for (const frame of this.unconfirmed ?? []) this.transport?.send(frame);
  }
}
