const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

const FIRST_BYTES = 64 * 1024;
/** A buffer that a huge page has grown past this is not kept for the next. */
const MAX_KEPT_BYTES = 8 * 1024 * 1024;

/** 1 for the ASCII characters that stand for themselves in text and in attributes alike. */
const PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(!"&<>\"'\r\0".includes(String.fromCharCode(code))));

let spare: Uint8Array | undefined;

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/**
 * HTML as UTF-8. A long page as a string is a tree of thousands of pieces, and collecting, flattening and encoding that
 * costs more than the render itself.
 */
export class HtmlBuffer {
  length = 0;
  private data: Uint8Array = spare ?? new Uint8Array(FIRST_BYTES);

  /** `read` must copy what it keeps, since the memory is used again. */
  static collect<Result>(write: (out: HtmlBuffer) => void, read: (bytes: Uint8Array) => Result): Result {
    const out = new HtmlBuffer();
    spare = undefined;
    write(out);
    const result = read(out.data.subarray(0, out.length));
    if (out.data.length <= MAX_KEPT_BYTES) spare = out.data;
    return result;
  }

  static decode(bytes: Uint8Array): string {
    return decoder.decode(bytes);
  }

  private reserve(count: number): Uint8Array {
    if (this.length + count > this.data.length) {
      const grown = new Uint8Array((this.length + count) * 2);
      grown.set(this.data.subarray(0, this.length));
      this.data = grown;
    }
    return this.data;
  }

  bytes(bytes: Uint8Array): void {
    const { length } = bytes;
    const data = this.reserve(length);
    // For a few bytes a loop is quicker than the call.
    if (length > 12) data.set(bytes, this.length);
    else for (let index = 0; index < length; index++) data[this.length + index] = bytes[index];
    this.length += length;
  }

  /** Markup, as it is. */
  raw(html: string): void {
    const data = this.reserve(html.length * 3);
    let index = 0;
    if (html.length < 64) {
      for (; index < html.length && html.charCodeAt(index) < 128; index++) data[this.length++] = html.charCodeAt(index);
    }
    if (index < html.length) this.length += encoder.encodeInto(html.slice(index), data.subarray(this.length)).written;
  }

  /** Text, which goes through `escaped` from its first character that needs a closer look. */
  text(text: string, escaped: (text: string) => string): void {
    const data = this.reserve(text.length);
    let at = this.length;
    let index = 0;
    for (; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127 || PLAIN[code] === 0) break;
      data[at++] = code;
    }
    this.length = at;
    if (index < text.length) this.raw(escaped(text.slice(index)));
  }

  /** Saves making a string of it. */
  integer(value: number): void {
    if (value < 0 || value > 0x7fffffff) {
      this.raw(String(value));
      return;
    }
    let digits = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) digits++;
    const data = this.reserve(digits);
    this.length += digits;
    for (let at = this.length, rest = value; digits--; rest = (rest / 10) | 0) data[--at] = 48 + (rest % 10);
  }

  /** Rewrites what has been written since the buffer had this length. */
  rewrite(start: number, change: (html: string) => string): void {
    const html = decoder.decode(this.data.subarray(start, this.length));
    this.length = start;
    this.raw(change(html));
  }
}
