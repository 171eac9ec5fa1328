import { hash } from "../../../runtime/hash.ts";
import type { SessionState } from "../../session/session.ts";
import { decodeValue } from "../../values/decode.ts";
import { encodeValue } from "../../values/encode.ts";
import { ByteReader, countBytes, diffBytes, patchBytes } from "./byte-diff.ts";

/**
 * A checkpoint is byte strings in numbered records. The content of a segment says, for each record that it changes, the record's
 * number, the length of a difference, and that difference. The first segment starts from nothing.
 */

/** One number: a digest of the session, with the two flags below in its lowest bits. A list may follow: see `Facts`. */
export const FACTS = 0;
/** What the listeners are about. */
export const DIGESTS = 1;
/** Which objects the values share. */
export const SHARED = 2;
/** From here on each record is one hook's state: its address, and then its value. */
export const FIRST_VALUE = 3;

/** Some state is not in it. */
export const LOSSY = 1;
/** It leaves out what was set by work that the browser does not know to be running. */
export const BACKGROUND_WORK = 2;
export const FLAGS: number = LOSSY | BACKGROUND_WORK;

export function recordChange(record: number, old: string, next: string): string {
  if (old === next) return "";
  const difference = diffBytes(old, next);
  return countBytes(record) + countBytes(difference.length) + difference;
}

export interface Facts {
  /** The digest and the flags. */
  readonly number: number;
  readonly flashes?: string[];
  /** The places of the boundaries that show their fallback. */
  readonly fallbacks?: number[];
  /** State was left out for its size. */
  readonly isCutShort?: boolean;
}

/** The parts after the number are one list, and are told apart by their types. */
export function packFacts({ number, flashes = [], fallbacks = [], isCutShort }: Facts): string {
  const list = packList([...flashes, ...fallbacks, ...(isCutShort ? [true] : [])]);
  return number || list ? countBytes(number) + list : "";
}

export function readFacts(records: Map<number, string>): Required<Facts> {
  const bytes = records.get(FACTS) ?? "\0";
  const number = new ByteReader(bytes).count();
  const list: unknown[] = unpackList(bytes.slice(countBytes(number).length));
  return {
    number,
    flashes: list.filter((item) => typeof item === "string"),
    fallbacks: list.filter((item) => typeof item === "number"),
    isCutShort: list.includes(true),
  };
}

export function readRecords(segments: string[]): Map<number, string> {
  const records = new Map<number, string>();
  for (const segment of segments) {
    for (const reader = new ByteReader(segment); !reader.done; ) {
      const record = reader.count();
      const bytes = patchBytes(records.get(record) ?? "", reader.take(reader.count()));
      if (bytes) records.set(record, bytes);
      else records.delete(record);
    }
  }
  return records;
}

/** For the records before the values. An empty list takes no bytes. */
export function packList(list: unknown[]): string {
  return list.length ? encodeValue(list).toString("latin1") : "";
}

export function unpackList<List extends unknown[]>(bytes: string | undefined): List | [] {
  return bytes ? (decodeValue(Buffer.from(bytes, "latin1")) as List) : [];
}

export function sessionDigest({ id, json }: SessionState): number {
  return id ? (hash(json) >>> 2) & ~FLAGS : 0;
}
