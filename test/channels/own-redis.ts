import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createClient } from "redis";
import { onTestFinished } from "vitest";
import { startRedis } from "../support/redis.ts";
import { startPeer } from "./peers.ts";

/** A Redis that lasts for one test. `send` runs a command as its administrator. */
export async function ownRedis(...options) {
  // A replica writes what it is first sent to a file.
  const folder = mkdtempSync(join(tmpdir(), "pagewire-redis-"));
  const redis = await startRedis(() => ["--dir", folder, ...options]);
  const admin = createClient({ url: redis.url, RESP: 2 }).on("error", () => {});
  await admin.connect();
  onTestFinished(async () => {
    admin.destroy();
    await redis.stop();
    rmSync(folder, { recursive: true });
  });
  const send = (command) => admin.sendCommand(command.split(" "));
  return {
    ...redis,
    send,
    /** Makes a user with the commands that the docs ask for and these rights, and gives its URL. */
    async user(rights = "&pagewire:*") {
      await send(`ACL SETUSER app on >secret ~pagewire:* +@read +@write +@pubsub +@scripting +@connection ${rights}`);
      return `redis://app:secret@127.0.0.1:${redis.port}`;
    },
  };
}

/** A peer that lasts for one test. */
export async function peerAt(url, env = {}) {
  const peer = await startPeer({ PAGEWIRE_REDIS_URL: url, ...env });
  onTestFinished(() => void peer.close());
  return peer;
}

export const timesLogged = (peer, text) => peer.output.split(text).length - 1;
