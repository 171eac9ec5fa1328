import { Decoder, Encoder } from "cbor-x";
import { ACK, EVENT, HELLO, MESSAGE, SIGNAL } from "../../../runtime/protocol.ts";
import { isPlainObject } from "../../foundation/plain-object.ts";
import type { Settings } from "../../foundation/settings.ts";
import type { HeldCheckpoint } from "../checkpoint/open.ts";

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

/** Decodes a frame from a browser and checks its shape. Throws a {@link ProtocolError}, and nothing else. */
export function decodeFrame(bytes: Uint8Array, maxDepth: number): unknown[] {
  if (skipItem(bytes, 0, maxDepth) !== bytes.length) throw new ProtocolError("Malformed frame: bytes after its end");
  const frame: unknown = decoder.decode(bytes);
  if (!Array.isArray(frame) || !hasShape(frame)) throw new ProtocolError("Malformed frame: unknown shape");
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

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isShort(value: unknown): boolean {
  return typeof value === "string" && value.length <= 256;
}

function hasShape(frame: unknown[]): boolean {
  const hasMoment = frame.length > (frame[0] === EVENT ? 2 : 3) && isCount(frame.at(-1));
  const length = frame.length - (hasMoment ? 1 : 0);
  switch (frame[0]) {
    case EVENT:
      if (length === 2) return isCount(frame[1]);
      return (
        length <= 4 &&
        isCount(frame[1]) &&
        (frame[2] === null || isPlainObject(frame[2])) &&
        (length < 4 || isShort(frame[3] ?? ""))
      );
    case ACK:
      return frame.length === 2 && isCount(frame[1]);
    case MESSAGE:
      return length === 3 && isShort(frame[1]);
    case SIGNAL:
      return frame.length === 3 && isShort(frame[1]);
    case HELLO:
      // The rest is checked after the version, since another version may have another shape.
      return isShort(frame[1]);
    default:
      return false;
  }
}

function isLinks(value: unknown): boolean {
  return Array.isArray(value) && value.every((link) => typeof link === "string" || link instanceof Uint8Array);
}

export interface Hello {
  token: string;
  tab: string;
  received: number;
  path: string;
  checkpoint: HeldCheckpoint | null;
  damaged: boolean;
  /** As the browser names it, unchecked. */
  timeZone: string | undefined;
}

export function readHello(frame: unknown[]): Hello {
  const [, , token, tab, received, path, checkpoint, damaged, zone] = frame;
  const valid =
    frame.length <= 9 &&
    isShort(token) &&
    isShort(tab) &&
    tab !== "" &&
    isCount(received) &&
    isPath(path) &&
    (checkpoint === null || typeof checkpoint === "string" || isLinks(checkpoint)) &&
    typeof damaged === "boolean";
  if (!valid) throw new ProtocolError("Malformed frame: unknown shape");
  return { token, tab, received, path, checkpoint, damaged, timeZone: isShort(zone) ? zone : undefined } as Hello;
}

/** A path with its query. A script can make the address longer than any request's, and its page must still connect. */
export function isPath(value: unknown): value is string {
  return typeof value === "string" && value[0] === "/";
}
