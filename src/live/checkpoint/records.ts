import { hash } from "../../../runtime/hash.ts";
import type { SessionState } from "../../session/session.ts";
import { decodeValue } from "../../values/decode.ts";
import { encodeValue } from "../../values/encode.ts";
import { ByteReader, countBytes, diffBytes, patchBytes } from "./byte-diff.ts";

/**
 * A checkpoint is byte strings in numbered slots. The content of a link says, for each slot that it changes, the slot's
 * number, the length of a difference, and that difference. The first link starts from nothing.
 */

/** One number: a digest of the session, with the two flags below in its lowest bits. Flash messages and the places of fallbacks may follow. */
export const FACTS = 0;
/** What the listeners are about. */
export const DIGESTS = 1;
/** Which objects the values share. */
export const SHARED = 2;
/** From here on each slot is one hook's state: its address, and then its value. */
export const FIRST_VALUE = 3;

/** Some state is not in it. */
export const LOSSY = 1;
/** It leaves out what was set by work that the browser does not know to be running. */
export const LOOSE_WORK = 2;
export const FLAGS: number = LOSSY | LOOSE_WORK;

export function slotChange(slot: number, old: string, next: string): string {
  if (old === next) return "";
  const difference = diffBytes(old, next);
  return countBytes(slot) + countBytes(difference.length) + difference;
}

export function packFacts(number: number, flashes: string[] = [], fallbacks: number[] = []): string {
  return number || flashes.length || fallbacks.length ? countBytes(number) + packList([...flashes, ...fallbacks]) : "";
}

export function readFacts(slots: Map<number, string>): [number: number, flashes: string[], fallbacks: number[]] {
  const bytes = slots.get(FACTS) ?? "\0";
  const number = new ByteReader(bytes).count();
  const list: unknown[] = unpackList(bytes.slice(countBytes(number).length));
  return [number, list.filter((item) => typeof item === "string"), list.filter((item) => typeof item === "number")];
}

export function readSlots(links: string[]): Map<number, string> {
  const slots = new Map<number, string>();
  for (const link of links) {
    for (const reader = new ByteReader(link); !reader.done; ) {
      const slot = reader.count();
      const bytes = patchBytes(slots.get(slot) ?? "", reader.take(reader.count()));
      if (bytes) slots.set(slot, bytes);
      else slots.delete(slot);
    }
  }
  return slots;
}

/** For the slots before the values. An empty list takes no bytes. */
export function packList(list: unknown[]): string {
  return list.length ? encodeValue(list).toString("latin1") : "";
}

export function unpackList<List extends unknown[]>(bytes: string | undefined): List | [] {
  return bytes ? (decodeValue(Buffer.from(bytes, "latin1")) as List) : [];
}

export function sessionDigest({ id, json }: SessionState): number {
  return id ? (hash(json) >>> 2) & ~FLAGS : 0;
}
