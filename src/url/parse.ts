import { BarePath } from "./bare-path.ts";

/** Schemes that have no "//", and whose rest could be taken for a port, as in `tel:5551234`. */
const WITHOUT_HOST = /^(?:mailto|tel|sms|urn|data|blob|about|javascript):/i;
/** Not `host:8080`, `example.com:typo` or `user:password@host`. */
const SCHEME = /^[a-z][a-z\d+.-]*:\/|^[a-z][a-z\d+-]*:(?!\d|[^/@]*@)/i;

export interface ParseUrlOptions {
  /** For a text that has none. Default: `https`. */
  scheme?: string;
  /** Read the text as a link on this page would be read, so that it may be relative. */
  base?: string | URL;
}

/**
 * Reads a URL with or without a scheme, or a path that starts with a slash. Throws a `TypeError` that says what is wrong.
 *
 * @example
 * parseUrl("example.com:8080/a").href; // "https://example.com:8080/a"
 */
export function parseUrl(input: string | URL, { scheme = "https", base }: ParseUrlOptions = {}): URL {
  if (input instanceof BarePath) return parseUrl(input.href, { scheme, base });
  if (input instanceof URL) return new URL(input);
  if (typeof input !== "string") throw new TypeError(`A URL must be a string or a URL, not ${typeof input}.`);
  const text = input.trim();
  const refuse = (reason: string): TypeError => new TypeError(`${quoted(input)} is not a URL: ${reason}.`);
  if (base !== undefined) {
    const from = parseUrl(base, { scheme });
    if (from instanceof BarePath) return resolveOnPath(text, from, scheme);
    if (URL.canParse(text, from)) return new URL(text, from);
    throw refuse(faultIn(text));
  }
  if (!text) throw refuse("it is empty");
  if (/^\/(?![/\\])/.test(text)) return new BarePath(text);
  if (/^(?:\\(?![/\\])|[.?#])/.test(text)) throw refuse("it has no host. Give a base for a relative URL");
  const hasScheme = WITHOUT_HOST.test(text) || SCHEME.test(text);
  const whole = hasScheme ? text : `${schemeOf(scheme)}://${text.replace(/^\/\//, "")}`;
  if (!URL.canParse(whole)) throw refuse(faultIn(whole));
  return new URL(whole);
}

function resolveOnPath(link: string, from: BarePath, scheme: string): URL {
  const somewhere = new URL(from.href, `${schemeOf(scheme)}://base.invalid`);
  const url = parseUrl(link, { base: somewhere });
  return url.host === somewhere.host ? new BarePath(url.pathname + url.search + url.hash) : url;
}

/** Without its colon, in lower case. */
export function schemeOf(text: string): string {
  const name = /^([a-z][a-z\d+.-]*)(?::(?:\/\/)?)?$/i.exec(text)?.[1];
  if (!name) throw new TypeError(`${quoted(text)} is not a scheme, such as "https".`);
  return name.toLowerCase();
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}

function faultIn(text: string): string {
  const authority = /\/\/([^/?#]*)/.exec(text)?.[1] ?? "";
  const [, host, port] = /^(\[[^\]]*]?|[^:]*)(?::(.*))?/s.exec(authority.slice(authority.lastIndexOf("@") + 1)) ?? [];
  if (!host) return "it has no host";
  if (port && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    return `the port ${quoted(port)} is not a number from 0 to 65535`;
  }
  return `the host ${quoted(host)} is not valid`;
}
