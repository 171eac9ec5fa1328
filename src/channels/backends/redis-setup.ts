import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { errorFields } from "../../foundation/error-fields.ts";
import { isPlainObject } from "../../foundation/plain-object.ts";
import { SetupError } from "./connection.ts";

export async function redisModule(): Promise<typeof import("redis")> {
  try {
    return await import("redis");
  } catch (cause) {
    throw new SetupError('PAGEWIRE_REDIS_URL is set, but the "redis" package is missing. Run: npm install redis', {
      cause,
    });
  }
}

/** Checks the URL, and gives what its socket needs besides. No message quotes it, since it may hold a password. */
export function socketOptions(text: string): ConnectionOptions {
  if (text.startsWith("unix://")) return {};
  const url = /^rediss?:\/\//.test(text) ? URL.parse(text) : null;
  if (!url?.hostname || !/^\/?\d*$/.test(url.pathname) || url.hash || /%(?![\da-f]{2})/i.test(url.password)) {
    throw new SetupError(
      "PAGEWIRE_REDIS_URL must look like redis://host:6379 or rediss://user:password@host:6379/0, with the password's signs percent-encoded.",
    );
  }
  const { PAGEWIRE_REDIS_TLS: given } = process.env;
  if (url.protocol === "redis:") {
    if (given) throw new SetupError("PAGEWIRE_REDIS_TLS is set, so PAGEWIRE_REDIS_URL must start with rediss://.");
    return {};
  }
  // Node names no server unless it is told to, and hosted services pick the certificate and the database by that.
  const servername = isIP(url.hostname.replace(/^\[|]$/g, "")) ? undefined : url.hostname;
  return { servername, ...(given ? tlsOptions(given) : {}) };
}

function tlsOptions(json: string): ConnectionOptions {
  let options: unknown;
  try {
    options = JSON.parse(json);
  } catch {
    // The parser's message could quote a key.
  }
  if (!isPlainObject(options)) {
    throw new SetupError(
      'PAGEWIRE_REDIS_TLS must be options of tls.connect() as JSON, such as {"ca":"/etc/ssl/redis.pem"}.',
    );
  }
  const entries = Object.entries(options).map(([name, value]) => {
    const isPath = /^(?:ca|cert|key|pfx)$/.test(name) && typeof value === "string" && !value.includes("-----BEGIN");
    try {
      return [name, isPath ? readFileSync(value) : value];
    } catch (error) {
      throw new SetupError(`Cannot read the file for "${name}" in PAGEWIRE_REDIS_TLS (${errorFields(error).code}).`);
    }
  });
  return Object.fromEntries(entries);
}

/** What an error's code and message look like, and what to do about it. */
const MISTAKES: [sign: RegExp, advice: string][] = [
  [
    /WRONGPASS|invalid password|AUTH.* without any password/,
    "Redis has refused the user or the password in PAGEWIRE_REDIS_URL.",
  ],
  [/NOAUTH/, "Redis wants a password. Write PAGEWIRE_REDIS_URL as redis://:password@host:6379."],
  [
    /NOPERM/,
    "The user in PAGEWIRE_REDIS_URL needs the keys and channels under PAGEWIRE_REDIS_PREFIX, and @read, @write, @pubsub, @scripting and @connection.",
  ],
  [
    /MOVED|CLUSTERDOWN|cluster mode/,
    "PAGEWIRE_REDIS_URL names a node of a Redis cluster, which is not supported. Use a single primary.",
  ],
  [/DB index|invalid DB/i, "Redis has no database with the number in PAGEWIRE_REDIS_URL."],
  [/DENIED/, "Redis is in protected mode. Give it a password, and put that in PAGEWIRE_REDIS_URL."],
  [/ENOTFOUND/, "The host in PAGEWIRE_REDIS_URL does not exist."],
  [
    /CERT|UNABLE_TO_VERIFY|ERR_(?:OS)?SSL|ERR_TLS|EPROTO/,
    "TLS with Redis has failed. Check the scheme in PAGEWIRE_REDIS_URL, and PAGEWIRE_REDIS_TLS.",
  ],
  [/Unknown RESP type|unknown command/, "What answers at PAGEWIRE_REDIS_URL is not a Redis that takes data."],
];

/** Shared values have no expiry, so the `volatile-` policies leave them alone. */
export function evictionAdvice(memoryInfo: string): string | undefined {
  const policy = /^maxmemory_policy:(allkeys-\S+)/m.exec(memoryInfo)?.[1];
  return (
    policy &&
    `Redis's maxmemory-policy is ${policy}, so it may evict shared values. Use noeviction or a volatile- policy`
  );
}

/** Redis has said no, and will again: the user lacks the right, or the service lacks the command. */
export function isRefusal(error: unknown): boolean {
  return /^(?:NOPERM|ERR) /.test(String(errorFields(error).message));
}

/** A `SetupError` for a mistake in the configuration. Any other error is an outage, and is given back as it is. */
export function explain(error: unknown): unknown {
  const { code = "", message } = errorFields(error);
  const mistake = MISTAKES.find(([sign]) => sign.test(`${code} ${message}`));
  return mistake ? new SetupError(`${mistake[1]} (${message})`) : error;
}
