import { randomFillSync } from "node:crypto";

const ID_BYTES = 15;
const pool = Buffer.alloc(ID_BYTES * 256);
let used = pool.length;

/** 120 unguessable bits, as 20 characters of base64url. */
export function randomId(): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  used += ID_BYTES;
  return pool.toString("base64url", used - ID_BYTES, used);
}
