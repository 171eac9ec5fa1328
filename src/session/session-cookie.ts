import { parse, serialize } from "cookie";
import type { Sealer } from "../foundation/seal.ts";
import { CookieSession, NO_SESSION, type SessionState } from "./session.ts";

export interface CookieOptions {
  /** Default: `pagewire`. */
  name?: string;
  /** Default: `lax`. */
  sameSite?: "lax" | "strict";
  domain?: string;
  /** Default: whether the request came over HTTPS. */
  secure?: boolean;
}

// The number is the version of what is sealed: the id, a space, and the values as JSON.
const SESSION_BINDING = "session 1";
const TICKET_BINDING = "ticket 1";
const TICKET_MS = 5 * 60_000;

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
    this.options = options;
    this.path = base;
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

  /** Seals `Set-Cookie` values for a browser to trade in. They are good only where the session is one of `sessions`. */
  ticket(cookies: string[], sessions: SessionState[]): string {
    return this.sealer.seal(JSON.stringify([cookies, sessions.map(({ id }) => id)]), TICKET_BINDING, TICKET_MS);
  }

  redeem(ticket: string, current: SessionState): string[] | undefined {
    const opened = this.sealer.open(ticket, TICKET_BINDING);
    if (!opened) return undefined;
    const [cookies, ids] = JSON.parse(opened.data.toString()) as string[][];
    return ids.includes(current.id) ? cookies : undefined;
  }
}
