import type { TrustProxyOptions } from "../../foundation/trust-proxy.ts";
import type { Incoming } from "../../routing/context.ts";
import type { Site } from "../../routing/site.ts";

type Headers = Incoming["headers"];

/** What trusted proxies say about the browser's own request. */
export interface Forwarded {
  address?: string;
  protocol?: string;
  host?: string;
  /** The part of the path that a proxy has stripped. */
  prefix?: string;
}

const UNSURE_OF_HOST =
  "A request's X-Forwarded-Host differs from its Host, and trustProxy does not say which is right. In pages/_app.ts, " +
  "write trustProxy: { host: true } if your proxy sets that header, or { host: false } if it passes on the client's. " +
  "With several proxies, add their number as `proxies`.";

/** Each proxy appends to a forwarded header, so entries to the left of the trusted proxies' own come from the client. */
function entryOf(value: string | undefined, proxies: number): string | undefined {
  const entries = value?.split(",");
  return entries?.[Math.max(0, entries.length - proxies)]?.trim() || undefined;
}

/** An AWS load balancer can be told to add the client's port. */
function withoutPort(address: string | undefined): string | undefined {
  return address?.replace(/^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/, "$1$2");
}

/** On Fly, the last entry of `X-Forwarded-For` is the app's own address. A count of proxies has allowed for that. */
function addressHeaderOf({ addressHeader, proxies }: TrustProxyOptions): string | undefined {
  return addressHeader?.toLowerCase() ?? (!proxies && process.env.FLY_APP_NAME ? "fly-client-ip" : undefined);
}

/** An AWS load balancer keeps the public `Host`, and sets no `X-Forwarded-Host`: one that comes with it is the client's. */
function isStraightFromAlb(headers: Headers, host: string): boolean {
  return headers["x-amzn-trace-id"] !== undefined && /^(?:[\w-]+\.)+[a-z][\w-]*\.?(?::\d+)?$/i.test(host);
}

/** Reads the headers that `trustProxy` allows. `ownHost` is the request's `Host`. */
export function readForwarded(headers: Headers, ownHost: string, site: Site): Forwarded {
  const trust = site.config.trustProxy;
  if (!trust) return {};
  const isExplicit = typeof trust === "object";
  const options = isExplicit ? trust : { proxies: trust === true ? undefined : Number(trust), host: true };
  const { proxies = 1 } = options;
  if (!(proxies > 0)) return {};

  const addressHeader = addressHeaderOf(options);
  const named = addressHeader && addressHeader !== "x-forwarded-for" ? entryOf(headers[addressHeader], 1) : undefined;
  const address = withoutPort(named ?? entryOf(headers["x-forwarded-for"], proxies));
  const protocol = entryOf(headers["x-forwarded-proto"], proxies)?.toLowerCase();
  if (!options.host) return { address, protocol };

  let host = entryOf(headers["x-forwarded-host"], proxies);
  if (!isExplicit && host && host.toLowerCase() !== ownHost.toLowerCase()) {
    site.warn(UNSURE_OF_HOST);
    if (isStraightFromAlb(headers, ownHost)) host = undefined;
  }
  return { address, protocol, host, prefix: entryOf(headers["x-forwarded-prefix"], proxies)?.replace(/\/$/, "") };
}
