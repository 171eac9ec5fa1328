import { createClient } from "redis";
import { expect, onTestFinished, test } from "vitest";
import { startRedis } from "../support/redis.ts";
import { heardBy, listen, present, publish, startPeer } from "./peers.ts";

async function setUp() {
  const redis = await startRedis();
  const peers = await Promise.all([1, 2].map(() => startPeer({ PAGEWIRE_REDIS_URL: redis.url })));
  onTestFinished(() => Promise.all([redis, ...peers].map(({ close }) => close())));
  return [redis, ...peers];
}

test("reports failed publishes while Redis is down, and recovers subscriptions, presence and values", async () => {
  const [redis, a, b] = await setUp();
  await listen(a, "news");
  await listen(b, "news");
  await a.run(({ shared }) => shared("count", 0).update(7));
  await b.run(({ tracker }) => void tracker());

  await redis.stop();
  await expect.poll(() => a.output).toContain("Redis is unreachable");
  await expect(publish(a, "news", "lost")).rejects.toThrow("Redis is unreachable");
  await expect.poll(() => a.output).toContain('A message on "news" stayed in this process');
  expect(await heardBy(a, "news")).toEqual(["lost"]);
  await expect(a.run(({ shared }) => shared("count", 0).update(8))).rejects.toThrow("Redis is unreachable");
  expect(await a.run(({ shared }) => shared("count", 0).get())).toBe(7);
  await a.run(({ tracker }) => tracker().put("room", "1", "Ada"));
  await listen(b, "late");

  await redis.start();
  await expect.poll(() => a.output.includes("Redis is back") && b.output.includes("Redis is back")).toBe(true);
  await publish(a, "news", "back");
  await publish(a, "late", "too");
  await expect.poll(() => heardBy(b, "late")).toEqual(["too"]);
  expect(await heardBy(b, "news")).toEqual(["back"]);
  await expect.poll(() => present(b, "room")).toEqual(["Ada"]);
  await expect.poll(() => b.run(({ shared }) => shared("count", 0).get())).toBe(7);
});

test("opens a shared value that is stored in format 1", async () => {
  const [redis, a] = await setUp();
  const client = await createClient({ url: redis.url }).connect();
  await client.hSet("pagewire:1:s:old", {
    version: 3,
    payload: Buffer.from("ff0f410449022201784900410249066f220261744400000000000014407b01240002240004", "hex"),
  });
  client.destroy();
  expect(await a.run(({ shared }) => shared("old", null).update((value) => value))).toEqual({ at: new Date(5) });
});

test("names the fix for a URL that is not Redis's", async () => {
  const peer = await startPeer({ PAGEWIRE_REDIS_URL: "localhost:6379" });
  onTestFinished(() => void peer.close());
  await expect(publish(peer, "news", 1)).rejects.toThrow("must look like redis://host:6379");
});
