import { noteOutsideRead } from "../../runtime/memo/outside-reads.ts";
import { randomId } from "../foundation/random-id.ts";

/**
 * What the app keeps in the cookie session. Add to it for typed keys.
 *
 * @example
 * declare module "pagewire" {
 *   interface SessionData { userId: number }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps add to it
export interface SessionData {}

type ValueOf<Name> = Name extends keyof SessionData ? SessionData[Name] : unknown;

type SessionKey = keyof SessionData | (string & {});

/** Small JSON values in a sealed cookie. It can be changed in middleware, `load`, endpoints and handlers alike. */
export interface Session {
  get<Name extends keyof SessionData>(key: Name): SessionData[Name] | undefined;
  get<Value>(key: string): Value | undefined;
  set<Name extends SessionKey>(key: Name, value: ValueOf<Name>): void;
  delete(key: SessionKey): void;
  /** Ends the session. Use it to log out: what is set afterwards belongs to a new one. */
  clear(): void;
}

/** A session at one moment. The id is empty until something is stored, and checkpoints are bound to it. */
export interface SessionState {
  readonly id: string;
  readonly json: string;
  readonly expires: number;
}

export const NO_SESSION: SessionState = { id: "", json: "{}", expires: Number.POSITIVE_INFINITY };

/** Browsers keep 4,096 bytes of a cookie. This much JSON fits once it is sealed and in base64. */
const MAX_JSON_BYTES = 2900;

/** For apps that do not set `account`, some of which log out by deleting such a key. */
const NAMES_ACCOUNT =
  /user|account|member|customer|admin|auth|log(?:ged)?_?in|token|mail|name|^(?:[us]?id|sub|me|who)$/i;

export class CookieSession implements Session {
  state: SessionState;
  /** The state that the browser's cookie has, or is about to get. */
  stored: SessionState;
  /** The cookie should be written again although nothing changed: it is old, or sealed with an old secret. */
  renew = false;
  observer: { schedule(): void; sessionEnded(): void } | undefined;
  /** The key that says who the user is, if the app has named one. */
  private readonly accountKey: string | undefined;
  /** What the code that is running has set since its last `await`. */
  private justSet: Record<string, unknown> | undefined;

  constructor(state: SessionState, accountKey?: string) {
    this.state = this.stored = state;
    this.accountKey = accountKey;
  }

  get changed(): boolean {
    return this.state.id !== this.stored.id || this.state.json !== this.stored.json;
  }

  get<Value>(key: string): Value | undefined {
    noteOutsideRead();
    const values = this.values();
    return Object.hasOwn(values, key) ? (values[key] as Value) : undefined;
  }

  set(key: string, value: unknown): void {
    const values = this.values();
    const isOtherAccount = key === this.accountKey && JSON.stringify(values[key]) !== JSON.stringify(value);
    const leavesAccount = isOtherAccount && values[key] !== undefined;
    // A login may set the role just before the account. Nothing older passes to the next user.
    const json = JSON.stringify({ ...(leavesAccount ? this.justSet : values), [key]: value });
    const size = Buffer.byteLength(json);
    if (size > MAX_JSON_BYTES) {
      throw new RangeError(
        `The session is too large for its cookie: with ${JSON.stringify(key)} it has ${size} bytes of JSON, and ` +
          `${MAX_JSON_BYTES} fit. Keep an id in the session and the rest in your database.`,
      );
    }
    if (this.accountKey) this.recordSet(key, value);
    if (leavesAccount) this.change(NO_SESSION);
    if (json === this.state.json) return;
    // A visitor's first login gets a new id too, or whoever has a copy of their cookie would be logged in with them.
    this.state = { ...NO_SESSION, id: (!isOtherAccount && this.state.id) || randomId(), json };
    this.observer?.schedule();
  }

  private recordSet(key: string, value: unknown): void {
    if (!this.justSet) queueMicrotask(() => this.forgetSet());
    this.justSet = { ...this.justSet, [key]: value };
  }

  private forgetSet(): void {
    this.justSet = undefined;
  }

  delete(key: string): void {
    this.set(key, undefined);
    // The end of a session costs a live page its state, which a coupon that is taken back must not.
    const logsOut = !this.accountKey && NAMES_ACCOUNT.test(key);
    if (this.state.json === NO_SESSION.json && (!this.observer || logsOut)) this.clear();
  }

  clear(): void {
    this.forgetSet();
    if (this.state.id) this.change(NO_SESSION);
  }

  /** Takes on a state that the browser's cookie has got from elsewhere. */
  adopt(state: SessionState): void {
    this.stored = state;
    this.become(state);
  }

  private values(): Record<string, unknown> {
    return this.state.expires < Date.now() ? {} : JSON.parse(this.state.json);
  }

  private change(state: SessionState): void {
    // One that the browser never got ends with no change of cookie, so no new page would be loaded for the visitor.
    if (this.stored.id) this.become(state);
    else this.state = state;
    this.observer?.schedule();
  }

  private become(state: SessionState): void {
    const { id } = this.state;
    this.state = state;
    if (id && id !== state.id) this.observer?.sessionEnded();
  }
}

export function isSameSession(a: SessionState, b: SessionState): boolean {
  return a.id === b.id && a.json === b.json;
}
