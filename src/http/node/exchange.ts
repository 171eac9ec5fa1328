import type { ServerResponse } from "node:http";
import type { Client } from "../request/incoming.ts";

/** The client of one request, while that is being answered. */
export class Exchange implements Client {
  private readonly response: ServerResponse;
  private abort: AbortController | undefined;
  private readonly followers: Request[] = [];

  constructor(response: ServerResponse) {
    this.response = response;
  }

  private get hasLeft(): boolean {
    return !this.response.writableEnded && (this.response.destroyed || this.response.req.socket.destroyed);
  }

  /** Fires when the client leaves or the answer is ended for it, however late it is first asked for. */
  get signal(): AbortSignal {
    if (!this.abort) {
      this.abort = new AbortController();
      this.response.once("close", () => this.response.writableFinished || this.end());
    }
    // The socket is closed a moment before the response hears of it.
    if (this.hasLeft) this.end();
    return this.abort.signal;
  }

  keep(request: Request): void {
    this.followers.push(request);
  }

  end(): void {
    this.abort ??= new AbortController();
    this.abort.abort();
  }
}
