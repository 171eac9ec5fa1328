import { createClient } from "redis";
import { expect, test } from "vitest";
import { ownRedis, peerAt, timesLogged } from "./own-redis.ts";
import { heardBy, listen, OLDEST_CLIENT, publish } from "./peers.ts";

async function reconnect(redis, peer) {
  await redis.send("CLIENT KILL USER app");
  await expect.poll(() => peer.output).toContain("Redis is back");
}

test.each([
  ["&pagewire:*", {}],
  ["&pagewire:1:*", OLDEST_CLIENT],
])("a user with %s hears each pattern's messages once, also after a reconnect", async (channels, env) => {
  const redis = await ownRedis();
  const [sender, peer] = await Promise.all([peerAt(redis.url), peerAt(await redis.user(channels), env)]);
  await Promise.all([
    listen(peer, "rooms", "room:*", { pattern: true }),
    listen(peer, "ones", "*:1", { pattern: true }),
    listen(peer, "room:1"),
  ]);
  for (const topic of ["room:1", "hall:2", "hall:1"]) await publish(sender, topic, "before");
  await expect.poll(() => heardBy(peer, "ones")).toEqual(["room:1", "hall:1"]);

  await reconnect(redis, peer);
  await peer.run(({ heard }) => heard["stop ones"]());
  for (const topic of ["room:1", "room:2"]) await publish(sender, topic, "after");
  await expect.poll(() => heardBy(peer, "rooms")).toEqual(["room:1", "room:1", "room:2"]);
  expect(await heardBy(peer, "room:1")).toEqual(["before", "after"]);
  expect(peer.output).not.toContain("refused");
});

test("logs a refused subscription once, with the fix, and keeps the others", async () => {
  const redis = await ownRedis();
  const url = await redis.user("&pagewire:1:health &pagewire:1:c:news");
  const [sender, peer] = await Promise.all([peerAt(redis.url), peerAt(url, OLDEST_CLIENT)]);
  await listen(peer, "rooms", "room:*", { pattern: true });
  for (const topic of ["secret", "hidden", "news"]) await listen(peer, topic);
  await reconnect(redis, peer);
  await publish(sender, "news", 1);
  await expect.poll(() => heardBy(peer, "news")).toEqual([1]);
  expect(peer.output).toContain("needs PSUBSCRIBE and the channels &pagewire:*");
  expect(["to a pattern", "to a topic", "unreachable"].map((text) => timesLogged(peer, text))).toEqual([1, 1, 1]);
});

test("reports a subscription that Redis is too busy for, and makes it later", async () => {
  const redis = await ownRedis("--lua-time-limit", "1");
  const [sender, peer] = await Promise.all([peerAt(redis.url), peerAt(redis.url)]);
  await listen(peer, "first");
  const other = await createClient({ url: redis.url }).connect();
  const script = other.eval("while true do end").catch(() => other.destroy());
  await expect.poll(() => redis.send("PING").catch(String)).toContain("BUSY");
  await listen(peer, "news");
  await Promise.all([redis.send("SCRIPT KILL"), script]);
  await expect.poll(() => peer.output).toMatch(/BUSY.*Redis is back/s);
  await publish(sender, "news", 1);
  await expect.poll(() => heardBy(peer, "news")).toEqual([1]);
});
