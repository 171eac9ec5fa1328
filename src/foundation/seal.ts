import { createCipheriv, createDecipheriv, createHmac, hkdfSync } from "node:crypto";
import { pooledRandom } from "./random-id.ts";

const VERSION = 1;
const SALT_BYTES = 16;
const EXPIRY_BYTES = 6;
const TAG_BYTES = 16;
const HEADER_BYTES = 1 + SALT_BYTES;

// Each message has a key of its own, derived from its salt, so the nonce can be fixed. One key with random nonces is
// safe for about 2^32 messages, which a busy site's checkpoints would pass within days.
const NONCE = Buffer.alloc(12);

export interface Opened {
  data: Buffer;
  expires: number;
  /** It was sealed with an old secret. */
  outdated: boolean;
}

/**
 * Encrypts and authenticates with AES-256-GCM. Format 1, in base64url: the version byte, a salt, then the encrypted
 * expiry and data, and the tag. `binding` is not stored, but must be the same to open it: what it is, and for whom.
 */
export class Sealer {
  private readonly roots: Buffer[];

  constructor(secrets: string[]) {
    this.roots = secrets.map((secret) => Buffer.from(hkdfSync("sha256", secret, "", "pagewire seal 1", 32)));
  }

  /** A key for whatever has this header and binding: under the secret that seals, and then under each old one. */
  keysFor(header: Buffer, binding: string, count: number = this.roots.length): Buffer[] {
    return this.roots.slice(0, count).map((root) => keyFor(root, header, binding));
  }

  seal(data: Uint8Array | string, binding: string, maxAgeMs: number): string {
    const header = pooledRandom(HEADER_BYTES);
    header[0] = VERSION;
    const expiry = Buffer.alloc(EXPIRY_BYTES);
    expiry.writeUIntBE(Math.round(Date.now() + maxAgeMs), 0, EXPIRY_BYTES);
    const cipher = createCipheriv("aes-256-gcm", keyFor(this.roots[0], header, binding), NONCE);
    const parts = [header, cipher.update(expiry), cipher.update(data), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat(parts).toString("base64url");
  }

  /** Undefined if it was altered, has expired, or is bound to something else. */
  open(sealed: string, binding: string): Opened | undefined {
    const bytes = Buffer.from(sealed, "base64url");
    if (bytes[0] !== VERSION || bytes.length < HEADER_BYTES + EXPIRY_BYTES + TAG_BYTES) return undefined;
    // The decoder skips stray characters and spare bits, which would let an altered text through.
    if (bytes.toString("base64url") !== sealed) return undefined;
    for (const root of this.roots) {
      const decipher = createDecipheriv("aes-256-gcm", keyFor(root, bytes.subarray(0, HEADER_BYTES), binding), NONCE);
      decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
      const plain = decipher.update(bytes.subarray(HEADER_BYTES, -TAG_BYTES));
      try {
        decipher.final();
      } catch {
        continue;
      }
      const expires = plain.readUIntBE(0, EXPIRY_BYTES);
      if (expires < Date.now()) return undefined;
      return { data: plain.subarray(EXPIRY_BYTES), expires, outdated: root !== this.roots[0] };
    }
    return undefined;
  }
}

function keyFor(root: Buffer, header: Buffer, binding: string): Buffer {
  return createHmac("sha256", root).update(header).update(binding).digest();
}
