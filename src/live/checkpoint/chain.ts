import { createCipheriv, createDecipheriv, createHash } from "node:crypto";
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { pooledRandom } from "../../foundation/random-id.ts";
import type { Site } from "../../routing/site.ts";

/**
 * Format 2 of a checkpoint is a chain of segments, each encrypted with ChaCha20-Poly1305. The first starts with a header: the
 * version, a salt, and a tag of the session. The key is derived from that header, the session's id and the URL's path, and
 * a segment's nonce is its place in the chain. So no segment opens in another chain, or at another place.
 */
const VERSION = 2;
const SALT_BYTES = 16;
const OWNER_BYTES = 6;
const HEADER_BYTES = 1 + SALT_BYTES + OWNER_BYTES;
const EXPIRY_BYTES = 6;
const CIPHER = "chacha20-poly1305";
/**
 * Up to this size, the cipher in JavaScript is done before Node has set up its own, which makes a click cost about 20% more
 * CPU. Both give the same bytes.
 */
const MAX_SHORT_BYTES = 512;

/** What sealing adds to a segment. */
export const SEAL_BYTES: number = 16;
const TAG = { authTagLength: SEAL_BYTES };

/** Whose checkpoint it is. */
export interface Binding {
  readonly sessionId: string;
  readonly path: string;
}

const nonce = Buffer.alloc(12);

function nonceAt(place: number): Buffer {
  nonce.writeUInt32BE(place, 8);
  return nonce;
}

/** Tells another account's checkpoint from one that has only expired. Zeros stand for no session. */
function ownerTag(salt: Buffer, sessionId: string): Buffer {
  if (!sessionId) return Buffer.alloc(OWNER_BYTES);
  return createHash("sha256").update(salt).update(sessionId).digest().subarray(0, OWNER_BYTES);
}

function bindingText({ sessionId, path }: Binding): string {
  return `checkpoint 2 ${sessionId} ${path}`;
}

const keyBytes = new Uint8Array(32);

function copyInto(target: Uint8Array, bytes: string): Uint8Array {
  for (let index = 0; index < bytes.length; index++) target[index] = bytes.charCodeAt(index);
  return target;
}

/** `key` and `content` are byte strings. */
export function sealSegment(key: string, place: number, content: string): Uint8Array {
  copyInto(keyBytes, key);
  if (content.length <= MAX_SHORT_BYTES) {
    return chacha20poly1305(keyBytes, nonceAt(place)).encrypt(copyInto(new Uint8Array(content.length), content));
  }
  const cipher = createCipheriv(CIPHER, keyBytes, nonceAt(place), TAG);
  return Buffer.concat([cipher.update(content, "latin1"), cipher.final(), cipher.getAuthTag()]);
}

/** Starts a chain. Gives its first segment, and the key for the others. */
export function startChain(site: Site, binding: Binding, content: string): [segment: Buffer, key: string] {
  const salt = pooledRandom(SALT_BYTES);
  const header = Buffer.concat([Buffer.of(VERSION), salt, ownerTag(salt, binding.sessionId)]);
  const key = site.sealer.keysFor(header, bindingText(binding), 1)[0].toString("latin1");
  const expiry = Buffer.allocUnsafe(EXPIRY_BYTES);
  expiry.writeUIntBE(Math.round(Date.now() + site.settings.checkpointMaxAgeMs), 0, EXPIRY_BYTES);
  return [Buffer.concat([header, sealSegment(key, 0, expiry.toString("latin1") + content)]), key];
}

function openSegment(key: Buffer, place: number, segment: Buffer): Buffer | undefined {
  if (segment.length < SEAL_BYTES) return undefined;
  const decipher = createDecipheriv(CIPHER, key, nonceAt(place), TAG).setAuthTag(segment.subarray(-SEAL_BYTES));
  const content = decipher.update(segment.subarray(0, -SEAL_BYTES));
  try {
    decipher.final();
    return content;
  } catch {
    return undefined;
  }
}

export function isChain([first]: Buffer[]): boolean {
  return first?.[0] === VERSION && first.length >= HEADER_BYTES + EXPIRY_BYTES + SEAL_BYTES;
}

/** The session that a chain says it is from: this one, none, or with undefined another. */
export function ownerOfChain([first]: Buffer[], sessionId: string): string | undefined {
  const salt = first.subarray(1, 1 + SALT_BYTES);
  return [sessionId, ""].find((id) => ownerTag(salt, id).equals(first.subarray(1 + SALT_BYTES, HEADER_BYTES)));
}

/** The content of each segment. Undefined if any was altered or is out of place, or the chain has expired. */
export function openChain(site: Site, binding: Binding, [first, ...others]: Buffer[]): string[] | undefined {
  for (const key of site.sealer.keysFor(first.subarray(0, HEADER_BYTES), bindingText(binding))) {
    const start = openSegment(key, 0, first.subarray(HEADER_BYTES));
    if (!start) continue;
    if (start.readUIntBE(0, EXPIRY_BYTES) < Date.now()) return undefined;
    const contents = [start.toString("latin1", EXPIRY_BYTES)];
    for (const segment of others) {
      const content = openSegment(key, contents.length, segment);
      if (!content) return undefined;
      contents.push(content.toString("latin1"));
    }
    return contents;
  }
  return undefined;
}
