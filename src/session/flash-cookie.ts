import { serialize } from "cookie";
import { randomId } from "../foundation/random-id.ts";
import type { Sealer } from "../foundation/seal.ts";
import { canonicalPath } from "../url/canonical-path.ts";
import { FLASH_PREFIX, pairsOf } from "./cookie-header.ts";

// The number is the version of what is sealed: the messages as a JSON array of their JSON.
const BINDING = "flash 1 ";
const MAX_AGE_S = 60;

const MAX_MESSAGE_BYTES = 1024;
/** What fits a cookie once it is sealed. */
const MAX_TOTAL_BYTES = 2800;

/** A flash message as it is kept. Throws for one that a cookie could not carry, also where none has to. */
export function flashJson(message: unknown): string {
  const json: string | undefined = message === null ? undefined : JSON.stringify(message);
  if (json === undefined) throw new TypeError(`flash() takes text or another JSON value, not ${String(message)}.`);
  const size = Buffer.byteLength(JSON.stringify(json));
  if (size <= MAX_MESSAGE_BYTES) return json;
  throw new RangeError(`This flash message has ${size} bytes, and ${MAX_MESSAGE_BYTES} fit.`);
}

/**
 * Carries messages across a page load. A cookie is for all tabs, so it opens only at the address that this one is on its way
 * to, and the first request for that takes it.
 */
export function flashCookie(sealer: Sealer, messages: string[], to: URL, base: string): string {
  const json = JSON.stringify(messages);
  if (Buffer.byteLength(json) > MAX_TOTAL_BYTES) return flashCookie(sealer, messages.slice(1), to, base);
  const value = sealer.seal(json, bindingOf(to.pathname), MAX_AGE_S * 1000);
  const options = { httpOnly: true, path: base, maxAge: MAX_AGE_S, secure: to.protocol === "https:" };
  return serialize(FLASH_PREFIX + randomId().slice(0, 6), value, { ...options, sameSite: "lax" });
}

function bindingOf(pathname: string): string {
  return BINDING + (canonicalPath(pathname) ?? pathname);
}

/** The messages that a request brings for its own address, and the `Set-Cookie` values that delete them. */
export function takeFlashes(sealer: Sealer, header: string, { pathname }: URL, base: string): [string[], string[]] {
  const [messages, deletions]: string[][] = [[], []];
  for (const [name, value = ""] of header.includes(FLASH_PREFIX) ? pairsOf(header) : []) {
    const opened = name.startsWith(FLASH_PREFIX) && /^[\w-]+$/.test(name) && sealer.open(value, bindingOf(pathname));
    if (!opened) continue;
    messages.push(...JSON.parse(opened.data.toString()));
    deletions.push(serialize(name, "", { path: base, maxAge: 0 }));
  }
  return [messages, deletions];
}
