import { Decoder, Encoder } from "cbor-x";
import { ACK, EVENT, HELLO, MESSAGE, SIGNAL } from "../../../runtime/protocol.ts";
import { isPlainObject } from "../../foundation/plain-object.ts";
import type { Settings } from "../../foundation/settings.ts";

const OPTIONS = { useRecords: false, variableMapSize: true, tagUint8Array: false };
const encoder = new Encoder(OPTIONS);
const decoder = new Decoder({ ...OPTIONS, mapsAsObjects: true });

/** Input that ends its connection. The message is short enough for a close frame, and quotes nothing of the input. */
export class ProtocolError extends Error {}

/** A hello carries a checkpoint with its links, perhaps in base64, and a URL. So it may be larger than an event. */
export function maxHelloBytes({ maxFrameBytes, maxCheckpointBytes }: Settings): number {
  return Math.max(maxFrameBytes, maxCheckpointBytes * 3 + 256 * 1024);
}

export function encodeFrame(frame: unknown[]): Uint8Array {
  return encoder.encode(frame);
}

/** Decodes the bytes of a frame from a browser. Throws a {@link ProtocolError}, and nothing else. */
export function decodeFrame(bytes: Uint8Array, maxDepth: number): unknown[] {
  if (skipItem(bytes, 0, maxDepth) !== bytes.length) throw new ProtocolError("Malformed frame: bytes after its end");
  const frame: unknown = decoder.decode(bytes);
  if (!Array.isArray(frame)) throw unknownShape();
  return frame;
}

/**
 * Walks one item without building it, and returns where it ends. `cbor-x` must see only what has passed: given tags it
 * builds regular expressions, errors, sets and cycles, and it allocates an array of whatever length is declared.
 */
function skipItem(bytes: Uint8Array, start: number, depth: number): number {
  let at = start;
  if (at >= bytes.length) throw new ProtocolError("Malformed frame: cut short");
  const head = bytes[at++];
  const major = head >> 5;
  let length = head & 31;
  if (major === 7) {
    if (head === 251 && at + 8 <= bytes.length) return at + 8;
    if (head >= 244 && head <= 246) return at;
  }
  if (major > 5 || length > 26) throw new ProtocolError("Malformed frame: CBOR that the protocol does not use");
  if (length > 23) {
    const end = at + (1 << (length - 24));
    if (end > bytes.length) throw new ProtocolError("Malformed frame: cut short");
    for (length = 0; at < end; at++) length = length * 256 + bytes[at];
  }
  if (major < 2) return at;
  if (length > bytes.length - at) throw new ProtocolError("Malformed frame: a declared length exceeds the frame");
  if (major < 4) return at + length;
  if (depth < 1) throw new ProtocolError("Frame nested deeper than maxFrameDepth");
  for (let index = 0; index < length; index++) {
    if (major === 5) {
      if (bytes[at] >> 5 !== 3) throw new ProtocolError("Malformed frame: a map key that is no string");
      at = skipItem(bytes, at, 0);
    }
    at = skipItem(bytes, at, depth - 1);
  }
  return at;
}

/** When the browser made a message. One that does not say is about the page as it is. */
interface Timing {
  /** How many patches the page showed. */
  readonly seen: number;
  /** It has waited for a connection since. */
  readonly waited: boolean;
}

export interface EventMessage extends Timing {
  readonly kind: typeof EVENT;
  /** The id of the listener's hole. */
  readonly id: number;
  readonly data: Record<string, unknown> | undefined;
  /** Which listener, where the hole is a spread. */
  readonly entry: string | undefined;
}

export interface FeatureMessage extends Timing {
  readonly kind: typeof MESSAGE;
  readonly name: string;
  readonly data: unknown;
}

/** These run in order, and exactly once. */
export type Message = EventMessage | FeatureMessage;

export type Frame =
  | Message
  | { readonly kind: typeof ACK; readonly received: number }
  | { readonly kind: typeof SIGNAL; readonly name: string; readonly data: unknown }
  /** Its fields are read after the version, since another version may have others. */
  | { readonly kind: typeof HELLO; readonly version: string; readonly fields: unknown[] };

/** Any other message is Pagewire's own, and does nothing in the user's name. */
export function isFromUser(message: Message): boolean {
  return message.kind === EVENT || message.name === "message";
}

function unknownShape(): ProtocolError {
  return new ProtocolError("Malformed frame: unknown shape");
}

function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
}

function isShort(value: unknown): value is string {
  return typeof value === "string" && value.length <= 256;
}

/** Checks the shape of a decoded frame, and names its parts. */
export function readFrame(frame: unknown[]): Frame {
  const [kind, first, second, third] = frame;
  const last = frame.at(-1);
  const timing = frame.length > (kind === EVENT ? 2 : 3) && isCount(last) ? last : undefined;
  const length = frame.length - (timing === undefined ? 0 : 1);
  const seen = timing === undefined ? Infinity : Math.floor(timing / 2);
  const waited = timing !== undefined && timing % 2 === 1;
  if (kind === EVENT && isCount(first) && length <= 4) {
    const data = length > 2 ? (second ?? undefined) : undefined;
    const entry = length > 3 ? (third ?? undefined) : undefined;
    if ((data === undefined || isPlainObject(data)) && (entry === undefined || isShort(entry)))
      return { kind, id: first, data, entry, seen, waited };
  }
  if (kind === MESSAGE && length === 3 && isShort(first)) return { kind, name: first, data: second, seen, waited };
  if (kind === ACK && frame.length === 2 && isCount(first)) return { kind, received: first };
  if (kind === SIGNAL && frame.length === 3 && isShort(first)) return { kind, name: first, data: second };
  if (kind === HELLO && isShort(first)) return { kind, version: first, fields: frame.slice(2) };
  throw unknownShape();
}

/** A checkpoint as a browser sends it: segments as bytes or base64url, or after a page load the same joined by dots. */
export type SealedCheckpoint = string | (string | Uint8Array)[];

function isCheckpoint(value: unknown): value is SealedCheckpoint {
  if (!Array.isArray(value)) return typeof value === "string";
  return value.every((segment) => typeof segment === "string" || segment instanceof Uint8Array);
}

export interface Hello {
  token: string;
  tab: string;
  received: number;
  path: string;
  checkpoint: SealedCheckpoint | null;
  /** The browser's DOM is not what the server thinks. */
  needsRedraw: boolean;
  /** As the browser names it, unchecked. */
  timeZone: string | undefined;
}

export function readHello(fields: unknown[]): Hello {
  const [token, tab, received, path, checkpoint, needsRedraw, zone] = fields;
  const isValid =
    fields.length <= 7 &&
    isShort(token) &&
    isShort(tab) &&
    tab !== "" &&
    isCount(received) &&
    isPath(path) &&
    (checkpoint === null || isCheckpoint(checkpoint)) &&
    typeof needsRedraw === "boolean";
  if (!isValid) throw unknownShape();
  return { token, tab, received, path, checkpoint, needsRedraw, timeZone: isShort(zone) ? zone : undefined };
}

/** A path with its query. A script can make the address longer than any request's, and its page must still connect. */
export function isPath(value: unknown): value is string {
  return typeof value === "string" && value[0] === "/";
}
