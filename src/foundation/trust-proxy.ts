import { isKeyOf } from "./plain-object.ts";

/** What stands between the browser and the server. */
export interface TrustProxyOptions {
  /** How many proxies add to `X-Forwarded-For`. Default: 1. */
  proxies?: number;
  /** A header in which the proxy gives the browser's address, such as `cf-connecting-ip`. */
  addressHeader?: string;
  /** Whether the proxy itself sets `X-Forwarded-Host` and `X-Forwarded-Prefix`. Default: false. */
  host?: boolean;
}

export type TrustProxy = boolean | number | TrustProxyOptions;

const RULES: Record<keyof TrustProxyOptions, [isValid: (value: unknown) => boolean, wanted: string]> = {
  proxies: [(value) => Number.isInteger(value) && Number(value) > 0, "a whole number from 1 up"],
  addressHeader: [
    (value) => typeof value === "string" && /^[\w-]+$/.test(value),
    `a header's name, such as "cf-connecting-ip"`,
  ],
  host: [(value) => typeof value === "boolean", "true or false"],
};

export function checkTrustProxy(trust: unknown): void {
  if (typeof trust !== "object" || trust === null) return;
  if (Array.isArray(trust)) {
    throw new TypeError("trustProxy takes no list of addresses. Say how many proxies there are: { proxies: 1 }.");
  }
  for (const [name, value] of Object.entries(trust)) {
    if (!isKeyOf(RULES, name)) {
      throw new TypeError(`trustProxy has no option "${name}". It has ${Object.keys(RULES).join(", ")}.`);
    }
    const [isValid, wanted] = RULES[name];
    if (value !== undefined && !isValid(value)) {
      throw new TypeError(`trustProxy.${name} must be ${wanted}, not ${JSON.stringify(value)}.`);
    }
  }
}
