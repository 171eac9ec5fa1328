import { randomId } from "../../foundation/random-id.ts";
import type { Asked, Precondition } from "./connection.ts";

export type Run = <Reply = Uint8Array | null>(...args: (string | Uint8Array)[]) => Promise<Reply>;

/**
 * A shared value is a hash of its version and its payload. A third field, "ticket", holds a fencing token. It vanishes with
 * the key, so a token that is still there proves that nothing has been written and lost again since the peers were asked.
 */
const WRITE = `
local stored = redis.call("HMGET", KEYS[1], "version", "payload", "ticket")
local version, base = tonumber(stored[1] or 0), tonumber(ARGV[3])
local isOnBase = version > 0 and version == base
local isRestoring = version <= base and stored[3] == ARGV[4]
if version >= tonumber(ARGV[1]) or not (isOnBase or isRestoring) then return stored[2] or "" end
redis.call("HSET", KEYS[1], "version", ARGV[1], "payload", ARGV[2])
if stored[3] then redis.call("HDEL", KEYS[1], "ticket") end
redis.call("PUBLISH", KEYS[1], ARGV[2])
return false`;

/** One step, so that those who are counted are those who hear. PUBLISH's own count includes patterns, which never answer. */
const ASK = `
if ARGV[2] ~= "" then redis.call("HSETNX", KEYS[1], "ticket", ARGV[2]) end
local subscribers = redis.pcall("PUBSUB", "NUMSUB", KEYS[1])[2]
local receivers = redis.call("PUBLISH", KEYS[1], ARGV[1])
return { subscribers or receivers, redis.call("HGET", KEYS[1], "ticket") or "" }`;

export function writeValue(
  run: Run,
  key: string,
  version: number,
  payload: Uint8Array,
  precondition: Precondition,
): Promise<Uint8Array | null> {
  return run("EVAL", WRITE, "1", key, String(version), payload, String(precondition.version), precondition.token);
}

export async function askPeers(run: Run, key: string, question: Uint8Array, toWrite: boolean): Promise<Asked> {
  const [subscribers, token] = await run<[number, Buffer]>("EVAL", ASK, "1", key, question, toWrite ? randomId() : "");
  return { others: subscribers - 1, token: String(token) };
}
