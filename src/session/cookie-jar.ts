import { parseCookie, serialize } from "cookie";
import { afterStoring, withDefaultPath } from "./cookie-header.ts";

export interface SetCookieOptions {
  /** In seconds. With neither this nor `expires`, the cookie lasts until the browser closes. */
  maxAge?: number;
  expires?: Date;
  /** Default: the app's base path. */
  path?: string;
  domain?: string;
  /** Default: true, which hides it from scripts. */
  httpOnly?: boolean;
  /** Default: whether the page came over HTTPS. */
  secure?: boolean;
  /** Default: `lax`. */
  sameSite?: "lax" | "strict" | "none";
  partitioned?: boolean;
}

/** The browser's cookies. They can be changed in middleware, `load`, endpoints and handlers alike. */
export interface Cookies {
  /** It shows a change at once. The user can send any value. */
  get(name: string): string | undefined;
  set(name: string, value: string, options?: SetCookieOptions): void;
  /** Give the `path` and `domain` that the cookie was set with. */
  delete(name: string, options?: Omit<SetCookieOptions, "maxAge" | "expires">): void;
  /** Sets the cookies of a response that is not itself sent, such as a login library's. */
  adopt(source: Response | Headers): void;
  /** All of them, as a `Cookie` header. */
  toString(): string;
}

/** Where a jar reads and writes: a request and its answer, or a view. */
export interface CookieStore {
  readonly header: string;
  readonly url: URL;
  put(setCookie: string): void;
}

/** What browsers keep of a name and its value. */
const MAX_COOKIE_BYTES = 4096;
/** Node refuses a request whose headers pass 16 KB, so more could lock the user out. */
const MAX_HEADER_BYTES = 12 * 1024;

export class CookieJar implements Cookies {
  #store: CookieStore;
  readonly #base: string;

  constructor(store: CookieStore, base: string) {
    this.#store = store;
    this.#base = base;
  }

  /** A function in `locals` may keep a request's jar, and call it from a handler. */
  moveTo(store: CookieStore): void {
    this.#store = store;
  }

  get(name: string): string | undefined {
    return parseCookie(this.#store.header)[name];
  }

  set(name: string, value: string, options: SetCookieOptions = {}): void {
    if (typeof value !== "string") throw new TypeError(`A cookie's value must be a string, not ${typeof value}.`);
    // Browsers drop these unless they are secure, and take localhost for that.
    const mustBeSecure = /^__(?:Host|Secure)-/.test(name) || options.sameSite === "none" || options.partitioned;
    const {
      path = name.startsWith("__Host-") ? "/" : this.#base,
      httpOnly = true,
      sameSite = "lax",
      secure = mustBeSecure || this.#store.url.protocol === "https:",
    } = options;
    const setCookie = serialize(name, value.toWellFormed(), { ...options, path, httpOnly, sameSite, secure });
    const size = setCookie.indexOf(";") - 1;
    if (size > MAX_COOKIE_BYTES) {
      throw new RangeError(`The cookie "${name}" has ${size} bytes, and browsers keep ${MAX_COOKIE_BYTES}.`);
    }
    const { header } = this.#store;
    const total = afterStoring(header, [setCookie], path).length;
    if (total > Math.max(MAX_HEADER_BYTES, header.length)) {
      throw new RangeError(`With "${name}" the cookies have ${total} bytes, and a request fits ${MAX_HEADER_BYTES}.`);
    }
    this.#store.put(setCookie);
  }

  delete(name: string, options?: SetCookieOptions): void {
    this.set(name, "", { ...options, maxAge: 0 });
  }

  adopt(source: Response | Headers): void {
    const headers = (source as Partial<Response> | undefined)?.headers ?? (source as Partial<Headers> | undefined);
    if (typeof headers?.getSetCookie !== "function") {
      throw new TypeError("cookies.adopt() takes a Response or Headers.");
    }
    for (const setCookie of headers.getSetCookie()) this.#store.put(withDefaultPath(setCookie, this.#base));
  }

  toString(): string {
    return this.#store.header;
  }
}

/** Collects what one run of middleware, `load` or an endpoint sets. */
export class RequestCookies implements CookieStore {
  header: string;
  readonly url: URL;
  private lines: string[] | undefined = [];

  constructor(header: string | undefined, url: URL) {
    this.header = header ?? "";
    this.url = url;
  }

  /** The `Set-Cookie` values so far. */
  get collected(): string[] {
    return this.lines ?? [];
  }

  put(setCookie: string): void {
    if (!this.lines) throw new Error("This request has been answered, so it is too late to change a cookie.");
    this.lines.push(setCookie);
    this.header = afterStoring(this.header, [setCookie], this.url.pathname);
  }

  /** Gives the values, and takes no more. */
  close(): string[] {
    const { collected } = this;
    this.lines = undefined;
    return collected;
  }
}
