// With `TINY=1`, each part runs once at a size that only shows that it still works. Its figures then mean nothing.
import { setTimeout as sleep } from "node:timers/promises";

export const TINY = Boolean(process.env.TINY);

/** A count of pages, rounds or bytes. */
export const scaled = (full, tiny = 1) => (TINY ? tiny : full);

/** A wait that only the figures need. */
export const rest = (ms) => sleep(scaled(ms));
