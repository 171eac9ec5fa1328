import { parse, serialize } from "cookie";
import type { Sealer } from "../foundation/seal.ts";
import { CookieSession, NO_SESSION, type SessionState } from "./session.ts";

export interface CookieOptions {
  /** Default: `pagewire`. A `__Host-` or `__Secure-` name makes the cookie `Secure`, and the first is for the path `/`. */
  name?: string;
  /** Default: `lax`. */
  sameSite?: "lax" | "strict";
  domain?: string;
  /** Default: whether the request came over HTTPS. */
  secure?: boolean;
}

// The number is the version of what is sealed: the id, a space, and the values as JSON.
const SESSION_BINDING = "session 1";
const TOKEN_BINDING = "ticket 1";
const TOKEN_MS = 5 * 60_000;

// Browsers drop a cookie that breaks the rules of its name's prefix, in whichever case that is written.
const SECURE_PREFIX = /^__(?:Host|Secure|Http)-/i;
const HOST_PREFIX = /^__Host-/i;

/** The options with what the name's prefix demands. */
function withPrefixRules(name: string, options: CookieOptions): CookieOptions {
  if (!SECURE_PREFIX.test(name)) return options;
  const refuse = (reason: string, option: keyof CookieOptions): never => {
    throw new TypeError(
      `Browsers drop a cookie named "${name}" that ${reason}. Remove cookie.${option} in pages/_app.ts, or change the name.`,
    );
  };
  if (options.secure === false) refuse("is not secure", "secure");
  if (options.domain && HOST_PREFIX.test(name)) refuse("has a domain", "domain");
  return { ...options, secure: true };
}

/** Reads and writes the session cookie. */
export class SessionCookies {
  private readonly sealer: Sealer;
  readonly name: string;
  private readonly options: CookieOptions;
  private readonly path: string;
  private readonly maxAgeMs: number;
  /** The app's `account`. */
  accountKey: string | undefined;

  constructor(sealer: Sealer, options: CookieOptions, base: string, maxAgeMs: number) {
    this.sealer = sealer;
    this.name = options.name ?? "pagewire";
    this.options = withPrefixRules(this.name, options);
    this.path = HOST_PREFIX.test(this.name) ? "/" : base;
    this.maxAgeMs = maxAgeMs;
  }

  /** A cookie that does not open is no session. */
  read(header: string | undefined): CookieSession {
    const sealed = header && parse(header)[this.name];
    const opened = sealed ? this.sealer.open(sealed, SESSION_BINDING) : undefined;
    if (!opened) return new CookieSession(NO_SESSION, this.accountKey);
    const text = opened.data.toString();
    const space = text.indexOf(" ");
    const state = { id: text.slice(0, space), json: text.slice(space + 1), expires: opened.expires };
    const session = new CookieSession(state, this.accountKey);
    session.renew = opened.outdated;
    session.renew = this.isDue(session);
    return session;
  }

  /** Whether the cookie should be written although nothing has changed: it is old, or sealed with an old secret. */
  isDue({ renew, state }: CookieSession): boolean {
    const left = state.expires - Date.now();
    return state.id !== "" && left > 0 && (renew || left < this.maxAgeMs / 2);
  }

  /** The `Set-Cookie` value that stores the session, which from now on counts as stored. */
  write(session: CookieSession, url: URL): string {
    const { id, json } = session.state;
    const { sameSite = "lax", domain, secure = url.protocol === "https:" } = this.options;
    const value = id ? this.sealer.seal(`${id} ${json}`, SESSION_BINDING, this.maxAgeMs) : "";
    const maxAge = id ? Math.ceil(this.maxAgeMs / 1000) : 0;
    session.adopt(id ? { id, json, expires: Date.now() + this.maxAgeMs } : NO_SESSION);
    session.renew = false;
    return serialize(this.name, value, { httpOnly: true, sameSite, domain, secure, path: this.path, maxAge });
  }

  /** Seals `Set-Cookie` values into a token that a browser redeems over HTTP. It is good only where the session is one of `sessions`. */
  sealToken(cookies: string[], sessions: SessionState[]): string {
    return this.sealer.seal(JSON.stringify([cookies, sessions.map(({ id }) => id)]), TOKEN_BINDING, TOKEN_MS);
  }

  openToken(token: string, current: SessionState): string[] | undefined {
    const opened = this.sealer.open(token, TOKEN_BINDING);
    if (!opened) return undefined;
    const [cookies, ids]: string[][] = JSON.parse(opened.data.toString());
    return ids.includes(current.id) ? cookies : undefined;
  }
}
