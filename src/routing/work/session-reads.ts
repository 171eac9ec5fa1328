import type { Session } from "../../session/session.ts";

/** The session as `around` gets it. It records what `around` reads before `next()`, since that is what its scope is made from. */
export class SessionReads implements Session {
  private readonly session: Session;
  /** Each value as JSON. */
  private reads: Map<string, string | undefined> | undefined;
  private isClosed = false;

  constructor(session: Session) {
    this.session = session;
  }

  get haveChanged(): boolean {
    for (const [key, json] of this.reads ?? []) if (this.jsonOf(key) !== json) return true;
    return false;
  }

  /** `around` has called `next()`. */
  close(): void {
    this.isClosed = true;
  }

  get<Value>(key: string): Value | undefined {
    const value = this.session.get<Value>(key);
    if (!this.isClosed && !this.reads?.has(key)) {
      this.reads ??= new Map();
      this.reads.set(key, JSON.stringify(value));
    }
    return value;
  }

  set(key: string, value: unknown): void {
    this.write(() => this.session.set(key, value));
  }

  delete(key: string): void {
    this.write(() => this.session.delete(key));
  }

  clear(): void {
    this.write(() => this.session.clear());
  }

  /** `around` knows of its own changes. One that counts in the session would otherwise be called again for ever. */
  private write(change: () => void): void {
    const known = this.isClosed || this.haveChanged ? undefined : this.reads;
    change();
    for (const key of known?.keys() ?? []) known?.set(key, this.jsonOf(key));
  }

  private jsonOf(key: string): string | undefined {
    return JSON.stringify(this.session.get(key));
  }
}
