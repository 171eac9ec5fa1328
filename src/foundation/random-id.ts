import { randomFillSync } from "node:crypto";

const pool = Buffer.alloc(4096);
let used = pool.length;

/** Asking the system costs more than a small encryption, so it is asked for many at once. Copy what you keep. */
export function pooledRandom(count: number): Buffer {
  if (used + count > pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  used += count;
  return pool.subarray(used - count, used);
}

/** 120 unguessable bits, as 20 characters of base64url. */
export function randomId(): string {
  return pooledRandom(15).toString("base64url");
}
