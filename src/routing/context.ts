import { randomId } from "../foundation/random-id.ts";
import type { CookieJar } from "../session/cookie-jar.ts";
import { flashJson } from "../session/flash-cookie.ts";
import type { Session } from "../session/session.ts";
import type { FlashMessage, LoadContext, Params } from "./types.ts";
import type { Locals } from "./work/locals.ts";

/** A request, whether it came from Node's server, from `fetch`, or over a socket. */
export interface Incoming {
  readonly method: string;
  readonly url: URL;
  /** By lower-case name. */
  readonly headers: Record<string, string | undefined>;
  readonly clientAddress: string;
  /** A web `Request` is slow to make, and most pages never look at it. `buffered` is its body, if that has been read. */
  toRequest(buffered?: ArrayBuffer): Request;
  /** Whether the client has stopped waiting for the answer. */
  hasLeft?(): boolean;
  /** The body without `maxBodyBytes`, for a reader with a limit of its own. */
  unlimitedBody?(): AsyncIterable<Uint8Array> | undefined;
}

export class RequestContext implements LoadContext {
  readonly params: Params;
  readonly url: URL;
  readonly locals: Locals = {};
  readonly session: Session;
  readonly cookies: CookieJar;
  readonly clientAddress: string;
  readonly nonce: string = randomId();
  readonly flash = (message: FlashMessage): void => void this.#onFlash(flashJson(message));
  declare readonly request: Request;
  readonly #incoming: Incoming;
  #request: Request | undefined;
  #flashes: string[] = [];
  #onFlash = (json: string): unknown => this.#flashes.push(json);

  // An own property, so that `{ ...context }` has it too.
  static readonly #requestProperty: PropertyDescriptor = {
    enumerable: true,
    get(this: RequestContext): Request {
      this.#request ??= this.#incoming.toRequest();
      return this.#request;
    },
  };

  /** Gives the flash messages so far. Later ones, as from a function in `locals`, go to `next` if there is one. */
  static takeFlashes(context: RequestContext, next?: (json: string) => void): string[] {
    if (next) context.#onFlash = next;
    return context.#flashes.splice(0);
  }

  constructor(incoming: Incoming, params: Params, session: Session, cookies: CookieJar) {
    this.params = params;
    this.url = incoming.url;
    this.session = session;
    this.cookies = cookies;
    this.clientAddress = incoming.clientAddress;
    this.#incoming = incoming;
    Object.defineProperty(this, "request", RequestContext.#requestProperty);
  }
}
