import type { Logger } from "../foundation/logger.ts";
import type { Settings } from "../foundation/settings.ts";
import { checkTrustProxy, type TrustProxy } from "../foundation/trust-proxy.ts";
import type { Session } from "../session/session.ts";
import type { CookieOptions } from "../session/session-cookie.ts";
import type { SitemapOptions } from "./sitemap-options.ts";
import type { CodeRoute } from "./types.ts";
import type { Locals } from "./work/locals.ts";
import type { Work } from "./work/work.ts";

/** Where an error happened. */
export interface ErrorContext {
  phase: "request" | "render" | "effect" | "handler" | "background";
  /** Such as `<TodoList>`, in development with its file and line. */
  component?: string;
  url?: URL;
  /** Of the work in which it happened, as `around` gets them. */
  kind?: Work["kind"];
  name?: string;
  session?: Session;
  locals?: Locals;
}

/** The default export of `pages/_app.ts`. */
export interface AppConfig {
  /** Limits and timeouts. */
  settings?: Partial<Settings>;
  routes?: CodeRoute[];
  cookie?: CookieOptions;
  /** The session key that says who the user is. When its value changes, the last user's state and session are dropped. */
  account?: string;
  /** A tab that has been hidden for this long gives up its view, and gets it back from its checkpoint when it is looked at. */
  sleepAfterMs?: number;
  /** Send a strict Content-Security-Policy with pages: Pagewire's own, or the one that this returns. */
  csp?: boolean | ((nonce: string) => string);
  /** False leaves the compression of pages and other text to a proxy. */
  compress?: boolean;
  /** Believe `X-Forwarded-*` headers. `true` is one proxy, a number counts them, and an object says what they set. */
  trustProxy?: TrustProxy;
  /** Origins besides the app's own whose pages may open sockets and post forms. */
  allowedOrigins?: string[];
  /** Serve `/sitemap.xml`. */
  sitemap?: boolean | SitemapOptions;
  logger?: Logger;
  /** Runs before the first request is answered. */
  onStart?(): unknown;
  /** Runs at shutdown, after the last view has ended. */
  onStop?(): unknown;
  /**
   * Wraps each request, navigation, event, message and read of a query. Call `next` to run it, or throw to stop it.
   *
   * @example
   * around: (work, next) => tenant.run(work.session?.get("tenantId"), next)
   */
  around?(work: Work, next: () => Promise<unknown>): unknown;
  /** Hears of every error that is logged, for an error tracker. */
  onError?(error: unknown, context: ErrorContext): unknown;
}

const OPTIONS: Record<keyof AppConfig, true> = {
  settings: true,
  routes: true,
  cookie: true,
  account: true,
  sleepAfterMs: true,
  csp: true,
  compress: true,
  trustProxy: true,
  allowedOrigins: true,
  sitemap: true,
  logger: true,
  onStart: true,
  onStop: true,
  around: true,
  onError: true,
};

/**
 * Types the default export of `pages/_app.ts`.
 *
 * @example
 * export default defineApp({ csp: true, onStop: () => db.close() });
 */
export function defineApp(config: AppConfig): AppConfig {
  return config;
}

export function checkConfig(config: unknown): AppConfig {
  if (typeof config !== "object" || config === null) {
    throw new TypeError("The default export of pages/_app.ts must be an object: export default defineApp({ … }).");
  }
  const unknown = Object.keys(config).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown) {
    throw new TypeError(`pages/_app.ts has no option "${unknown}". It has ${Object.keys(OPTIONS).join(", ")}.`);
  }
  const { account, around, sleepAfterMs, trustProxy }: AppConfig = config;
  if (account !== undefined && (typeof account !== "string" || !account))
    throw new TypeError('account in pages/_app.ts must be a key of the session, such as "userId".');
  if (around !== undefined && typeof around !== "function")
    throw new TypeError("around in pages/_app.ts must be a function: around(work, next) { return next(); }");
  if (sleepAfterMs !== undefined && !(Number.isFinite(sleepAfterMs) && sleepAfterMs > 0))
    throw new TypeError(`sleepAfterMs in pages/_app.ts must be a number above 0, not ${String(sleepAfterMs)}.`);
  checkTrustProxy(trustProxy);
  return config;
}
