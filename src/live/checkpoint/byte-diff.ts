/**
 * Differences between byte strings, which are strings with one byte in each character: a view keeps one for each value,
 * and a short Buffer is several times the size. A difference is a series of steps, each of which starts with a count:
 * twice a length and then that many new bytes, or twice a length plus 1 and then where in the old bytes to copy from.
 */

/** Shorter runs that two versions share are not worth a step. */
const BLOCK = 16;
/** Comparing this many at a time is left to the engine, which does it many times faster. */
const STRIDE = 256;

export function countBytes(count: number): string {
  return count < 128 ? String.fromCharCode(count) : String.fromCharCode((count & 127) | 128) + countBytes(count >>> 7);
}

export class ByteReader {
  private readonly bytes: string;
  private at = 0;

  constructor(bytes: string) {
    this.bytes = bytes;
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  count(): number {
    const byte = this.bytes.charCodeAt(this.at++);
    return byte >= 128 ? (byte & 127) + this.count() * 128 : byte;
  }

  take(length: number): string {
    this.at += length;
    return this.bytes.slice(this.at - length, this.at);
  }
}

function commonRun(old: string, from: number, next: string, at: number, limit: number): number {
  let length = 0;
  while (
    length + STRIDE <= limit &&
    old.slice(from + length, from + length + STRIDE) === next.slice(at + length, at + length + STRIDE)
  ) {
    length += STRIDE;
  }
  while (length < limit && old.charCodeAt(from + length) === next.charCodeAt(at + length)) length++;
  return length;
}

function commonEnd(old: string, next: string, limit: number): number {
  let length = 0;
  const strideOf = (bytes: string): string => bytes.slice(bytes.length - length - STRIDE, bytes.length - length);
  while (length + STRIDE <= limit && strideOf(old) === strideOf(next)) length += STRIDE;
  while (length < limit && old.charCodeAt(old.length - length - 1) === next.charCodeAt(next.length - length - 1))
    length++;
  return length;
}

function blockHash(bytes: string, at: number): number {
  let result = 0;
  for (let index = at; index < at + BLOCK; index++) result = (Math.imul(result, 31) + bytes.charCodeAt(index)) | 0;
  return Math.imul(result, 0x9e3779b1) >>> 8;
}

class Steps {
  text = "";

  add(bytes: string): void {
    if (bytes) this.text += countBytes(bytes.length * 2) + bytes;
  }

  copy(from: number, length: number): void {
    if (length) this.text += countBytes(length * 2 + 1) + countBytes(from);
  }
}

export function diffBytes(old: string, next: string): string {
  const steps = new Steps();
  const shorter = Math.min(old.length, next.length);
  const start = commonRun(old, 0, next, 0, shorter);
  const end = commonEnd(old, next, shorter - start);
  steps.copy(0, start);
  diffMiddle(old, old.length - end, next, next.length - end, start, steps);
  steps.copy(old.length - end, end);
  return steps.text;
}

/** Where each block starts, by its hash. */
function blocksOf(bytes: string, start: number, end: number): Int32Array {
  const table = new Int32Array(2 ** Math.ceil(Math.log2((Math.max(BLOCK, end - start) / BLOCK) * 2))).fill(-1);
  for (let at = start; at + BLOCK <= end; at += BLOCK) table[blockHash(bytes, at) & (table.length - 1)] = at;
  return table;
}

/** Finds what has only moved, as when a row goes elsewhere, by a table of the old blocks. */
function diffMiddle(old: string, oldEnd: number, next: string, end: number, start: number, steps: Steps): void {
  let written = start;
  if (Math.min(oldEnd, end) - start >= BLOCK * 2) {
    let table: Int32Array | undefined;
    /** How far on the last copy was in the old bytes. Rows look alike, so the same distance is the best guess. */
    let distance = 0;
    // The longer nothing has matched, the less likely it is, and the larger the steps. They are odd, to meet each phase.
    for (let at = start; at + BLOCK <= end; at += 1 + 2 * (Math.max(0, at - written) >> 9)) {
      let from = -1;
      let length = BLOCK - 1;
      // Until a whole block has differed, the old bytes are followed in order. Only those that are left can have moved.
      if (!table && at - written >= BLOCK) table = blocksOf(old, written, oldEnd);
      for (const candidate of [at + distance, table?.[blockHash(next, at) & (table.length - 1)] ?? -1]) {
        const isPossible = candidate >= 0 && old.charCodeAt(candidate) === next.charCodeAt(at);
        const run = isPossible ? commonRun(old, candidate, next, at, Math.min(old.length - candidate, end - at)) : 0;
        if (run > length) [from, length] = [candidate, run];
      }
      if (from < 0) continue;
      for (; at > written && from > 0 && old.charCodeAt(from - 1) === next.charCodeAt(at - 1); at--, from--) length++;
      steps.add(next.slice(written, at));
      steps.copy(from, length);
      distance = from - at;
      written = at + length;
      at = written - 1;
    }
  }
  steps.add(next.slice(written, end));
}

export function patchBytes(old: string, difference: string): string {
  let next = "";
  for (const reader = new ByteReader(difference); !reader.done; ) {
    const count = reader.count();
    const length = count >>> 1;
    if (count & 1) {
      const from = reader.count();
      next += old.slice(from, from + length);
    } else next += reader.take(length);
  }
  return next;
}
