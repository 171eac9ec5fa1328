import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createClient } from "redis";
import { expect, onTestFinished, test } from "vitest";
import { decodeValue } from "../../src/values/decode.ts";
import { ownRedis, peerAt, timesLogged } from "./own-redis.ts";
import { OLDEST_CLIENT } from "./peers.ts";

const KEY = "pagewire:1:s:list";

const add = (peer, item) =>
  peer.run(({ shared }, item) => shared("list", []).update((items) => [...items, item]), item);
const listOf = (peer) => peer.run(({ shared }) => shared("list", []).get());

/** A TCP proxy. After `stall`, nothing comes back from the server; `moveTo` cuts its clients off and changes the server. */
async function startLink(port) {
  const pairs = [];
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    pairs.push([near, far]);
    for (const socket of [near, far]) socket.on("error", () => {}).on("close", () => near.destroy() && far.destroy());
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const link = {
    port: server.address().port,
    url: `redis://127.0.0.1:${server.address().port}`,
    stall: () => pairs.map(([near, far]) => far.unpipe(near)),
    moveTo(next) {
      port = next;
      for (const [near] of pairs) near.destroy();
    },
  };
  onTestFinished(() => link.moveTo(port) ?? void server.close());
  return link;
}

async function withReplica(...options) {
  const [primary, replica] = await Promise.all([ownRedis("--repl-diskless-sync-delay", "0", ...options), ownRedis()]);
  const link = await startLink(primary.port);
  await replica.send(`REPLICAOF 127.0.0.1 ${link.port}`);
  await primary.send("SET ready yes");
  await expect.poll(() => replica.send("GET ready").catch(String)).toBe("yes");
  return { primary, replica, link };
}

test("a process that lacks an evicted value gets it from one that has it, and eviction is warned of", async () => {
  const redis = await ownRedis("--maxmemory-policy", "allkeys-lru");
  const url = await redis.user();
  const [holder, writer, reader] = await Promise.all([peerAt(redis.url), peerAt(url, OLDEST_CLIENT), peerAt(url)]);
  async function evict() {
    await redis.send("CONFIG SET maxmemory 1");
    await expect.poll(() => redis.send(`EXISTS ${KEY}`)).toBe(0);
    await redis.send("CONFIG SET maxmemory 0");
  }
  await add(holder, 1);
  await add(holder, 2);
  await evict();
  expect(await add(writer, 3)).toEqual([1, 2, 3]);
  await evict();
  expect(await listOf(reader)).toEqual([1, 2, 3]);
  expect(await redis.send(`HEXISTS ${KEY} payload`)).toBe(1);
  await evict();
  expect(await add(holder, 4)).toEqual([1, 2, 3, 4]);
  expect(timesLogged(holder, "maxmemory-policy is allkeys-lru")).toBe(1);
});

test("loses no update while the key keeps vanishing under three writers", async () => {
  const redis = await ownRedis();
  const peers = await Promise.all([1, 2, 3].map(() => peerAt(redis.url)));
  const writers = peers.map(async (peer, index) => {
    for (let count = 0; count < 60; count++) {
      await Promise.all([add(peer, `${index} ${count}`), redis.send(`DEL ${KEY}`)]);
    }
  });
  await Promise.all(writers);
  const items = await listOf(peers[0]);
  expect([items.length, new Set(items).size]).toEqual([180, 180]);
});

test("goes on without a subscriber that never answers, and asks in a shape that an older server ignores", async () => {
  const redis = await ownRedis();
  const peer = await peerAt(redis.url);
  const older = await createClient({ url: redis.url }).connect();
  const heard = [];
  await older.subscribe(KEY, (payload) => heard.push(decodeValue(payload)), true);
  expect(await listOf(peer)).toEqual([]);
  expect(await listOf(peer)).toEqual([]);
  await older.ping();
  older.destroy();
  expect(heard.map(([format, , , [version]]) => [format, version])).toEqual([[2, 0]]);
  expect(await redis.send("DBSIZE")).toBe(0);
});

test("a failover keeps every update that resolved, and a stalled replica holds up no message", async () => {
  const { primary, replica, link } = await withReplica();
  const name = await startLink(primary.port);
  const [a, b, fresh] = await Promise.all([
    peerAt(name.url, OLDEST_CLIENT),
    peerAt(await primary.user("&pagewire:* +info")),
    peerAt(replica.url),
  ]);
  await add(a, "replicated");
  await add(b, "too");

  link.stall();
  const addAndPublish = async ({ shared, channel }, item) => {
    const list = shared("list", []);
    const events = [];
    const update = list.update((items) => [...items, item]).catch(({ message }) => events.push(message));
    while (!(await list.get()).includes(item));
    for (const number of [1, 2]) await channel("news").publish(number);
    events.push("published");
    await update;
    return events;
  };
  for (const events of await Promise.all([a.run(addAndPublish, "a"), b.run(addAndPublish, "b")])) {
    expect(events).toEqual(["published", expect.stringMatching(/replica.*may have been applied/)]);
  }

  // A newcomer gets to the new primary before the server whose copy is two updates ahead of it.
  await replica.send("REPLICAOF NO ONE");
  expect(await add(fresh, "promoted")).toEqual(["replicated", "too", "promoted"]);
  name.moveTo(replica.port);
  await expect.poll(() => a.output).toContain("Redis is back");
  expect(await add(a, "last")).toEqual(["replicated", "too", "promoted", "last"]);
});

test("says once that updates do not wait for a replica, where INFO or WAIT is not to be had", async () => {
  const { primary, link } = await withReplica("--rename-command", "WAIT", "", "--rename-command", "PUBSUB", "");
  link.stall();
  const peers = { INFO: await peerAt(await primary.user()), WAIT: await peerAt(primary.url) };
  for (const [command, peer] of Object.entries(peers)) {
    await add(peer, command);
    await add(peer, command);
    await expect.poll(() => timesLogged(peer, `Redis has refused ${command}`)).toBe(1);
    await primary.send(`DEL ${KEY}`);
  }
  expect(await listOf(peers.INFO)).toEqual(["INFO", "INFO", "WAIT", "WAIT"]);
});
