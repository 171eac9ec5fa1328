import { type Token, tokensOf } from "./tokens.ts";

/**
 * Tokens as CBOR, with the bytes that `cbor-x` would write. That library cannot take over the bytes of a value's last version, which
 * is what lets a checkpoint of a long list cost little more than its change.
 */

/** A value as it was last written. `bytes` has one byte in each character. */
export interface Written {
  readonly tokens: Token[];
  readonly bytes: string;
}

const UNSIGNED = 0;
const NEGATIVE = 1;
const BYTES = 2;
const TEXT = 3;
const FALSE = 0xf4;
const TRUE = 0xf5;
const NULL = 0xf6;
const UNDEFINED = 0xf7;
const FLOAT = 0xfb;

/** Up to this many characters, a loop is quicker than a call into Node. */
const SHORT = 32;
const MAX_HEAD_BYTES = 9;

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

/** No code of the app's runs while it writes, so all share one buffer. */
class Output {
  buffer = scratch;
  length = 0;

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe((this.length + bytes) * 2);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }

  copy(bytes: string, start = 0, end = bytes.length): void {
    this.reserve(end - start);
    if (end - start > SHORT) this.length += this.buffer.write(bytes.slice(start, end), this.length, "latin1");
    else for (let at = start; at < end; at++) this.buffer[this.length++] = bytes.charCodeAt(at);
  }

  token(token: Token): void {
    this.reserve(MAX_HEAD_BYTES);
    if (typeof token === "string") this.text(token);
    else if (typeof token === "number") this.number(token);
    else if (typeof token === "boolean") this.buffer[this.length++] = token ? TRUE : FALSE;
    else if (!token) this.buffer[this.length++] = token === null ? NULL : UNDEFINED;
    else if ("major" in token) this.head(token.major, token.argument);
    else {
      this.head(BYTES, token.length);
      this.reserve(token.length);
      this.length += token.copy(this.buffer, this.length);
    }
  }

  private head(major: number, argument: number): void {
    const size = argument < 24 ? 0 : argument < 0x100 ? 1 : argument < 0x10000 ? 2 : 4;
    this.buffer[this.length++] = (major << 5) | (size ? 24 + (size >> 1) : argument);
    if (size) this.length = this.buffer.writeUIntBE(argument, this.length, size);
  }

  private number(value: number): void {
    if (value >>> 0 === value) this.head(UNSIGNED, value);
    else if ((-1 - value) >>> 0 === -1 - value && Number.isInteger(value)) this.head(NEGATIVE, -1 - value);
    else {
      this.buffer[this.length] = FLOAT;
      this.length = this.buffer.writeDoubleBE(value, this.length + 1);
    }
  }

  private text(text: string): void {
    const size = isShortAscii(text) ? text.length : Buffer.byteLength(text);
    this.head(TEXT, size);
    this.reserve(size);
    if (size === text.length) this.copy(text);
    else this.length += this.buffer.write(text, this.length);
  }
}

function isShortAscii(text: string): boolean {
  if (text.length > SHORT) return false;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 127) return false;
  return true;
}

/** Where the token that starts here ends. */
function endOfToken(bytes: string, at: number): number {
  const first = bytes.charCodeAt(at);
  const major = first >> 5;
  const size = (first & 31) < 24 ? 0 : 1 << ((first & 31) - 24);
  if (major !== TEXT && major !== BYTES) return at + 1 + size;
  let length = size ? 0 : first & 31;
  for (let index = 1; index <= size; index++) length = length * 256 + bytes.charCodeAt(at + index);
  return at + 1 + size + length;
}

/** Copies the tokens that have the same index as before, and those at the end that the two have in common. */
function writeChanges(tokens: Token[], { tokens: old, bytes }: Written, out: Output): void {
  let [end, oldEnd] = [tokens.length, old.length];
  for (; end && oldEnd && tokens[end - 1] === old[oldEnd - 1]; oldEnd--) end--;
  let [copied, at] = [0, 0];
  for (let index = 0; index < end || index < oldEnd; index++) {
    const start = at;
    if (index < oldEnd) at = endOfToken(bytes, at);
    if (index < end && index < oldEnd && tokens[index] === old[index]) continue;
    out.copy(bytes, copied, start);
    copied = at;
    if (index < end) out.token(tokens[index]);
  }
  out.copy(bytes, copied);
}

/** `prefix` and then the tokens, as one flat string with a byte in each character. */
export function encodeTokens(prefix: string, tokens: Token[], last?: Written): string {
  const out = new Output();
  out.copy(prefix);
  if (last) writeChanges(tokens, last, out);
  else for (const token of tokens) out.token(token);
  return out.buffer.toString("latin1", 0, out.length);
}

/** Writes a value in format 2, or throws `Unsavable`. */
export function encodeValue(value: unknown): Buffer {
  const tokens = tokensOf(value);
  const out = new Output();
  for (const token of tokens) out.token(token);
  return Buffer.from(out.buffer.subarray(0, out.length));
}
