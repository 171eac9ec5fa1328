import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Broker } from "../../src/channels/backends/broker.ts";
import { Bus, reporting } from "../../src/channels/bus.ts";
import { startProcess } from "../support/process.ts";
import { startRedis } from "../support/redis.ts";
import { heardBy, listen, present, publish, startPeer } from "./peers.ts";

describe.each(["in process", "across workers", "on Redis"])("the real-time contract %s", (backEnd) => {
  const alone = backEnd === "in process";
  const cleanUps = [];
  const env = {};
  let a;
  let b;

  beforeAll(async () => {
    if (backEnd === "on Redis") {
      const redis = await startRedis();
      cleanUps.push(redis.close);
      env.PAGEWIRE_REDIS_URL = redis.url;
    } else if (!alone) {
      const folder = mkdtempSync(join(tmpdir(), "broker-"));
      env.PAGEWIRE_BROKER = join(folder, "socket");
      cleanUps.push((await startPeer(env, "host")).close, () => rmSync(folder, { recursive: true }));
    }
    a = await startPeer(env);
    b = alone ? a : await startPeer(env);
    cleanUps.push(a.close, b.close);
  });
  afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

  test("delivers once to each subscriber, in the publisher's order", async () => {
    await listen(a, "own", "order");
    await listen(b, "other", "order");
    await a.run(({ channel }) => Promise.all(Array.from({ length: 500 }, (_, n) => channel("order").publish(n))));
    const expected = Array.from({ length: 500 }, (_, n) => n);
    await expect.poll(() => heardBy(b, "other")).toEqual(expected);
    expect(await heardBy(a, "own")).toEqual(expected);
  });

  test("carries dates, maps, sets, BigInts and typed arrays, and refuses what would not arrive as it is", async () => {
    await listen(b, "rich");
    const data = { at: new Date(5), map: new Map([[1n, new Set(["é"])]]), bytes: new Float32Array([1.5]) };
    await publish(a, "rich", data);
    await expect.poll(() => heardBy(b, "rich")).toEqual([data]);
    await expect(a.run(({ channel }) => channel("rich").publish({ url: new URL("a:b") }))).rejects.toThrow(
      "instance of URL",
    );
    await expect(a.run(({ channel }) => channel("rich").publish("x".repeat(5e6)))).rejects.toThrow("at most 4194304");
  });

  test("gives a typed array memory of its own, with no other data in it", async () => {
    await b.run(({ channel, heard }) => {
      return channel("bytes").subscribe(({ buffer }) => Object.assign(heard, { bytes: buffer.byteLength })).ready;
    });
    await a.run(({ channel }) => channel("bytes").publish(Uint8Array.of(1, 2, 3)));
    await expect.poll(() => heardBy(b, "bytes")).toBe(3);
  });

  test("matches patterns only where they are asked for", async () => {
    await listen(b, "pattern", "room[?]:*:said", { pattern: true });
    await listen(b, "literal", "room[?]:*:said");
    for (const topic of ["room[?]:1:left", "room?:1:said", "room[?]:1:said", "room[?]:*:said"])
      await publish(a, topic, topic);
    await expect.poll(() => heardBy(b, "pattern")).toEqual(["room[?]:1:said", "room[?]:*:said"]);
    await expect.poll(() => heardBy(b, "literal")).toEqual(["room[?]:*:said"]);
  });

  test("drops an expired message, and keeps a local one in its process", async () => {
    await listen(b, "options");
    await publish(a, "options", "expired", { ttlMs: 0 });
    await publish(a, "options", "local", { local: true });
    await publish(a, "options", "fresh", { ttlMs: 60_000 });
    await expect.poll(() => heardBy(b, "options")).toEqual(alone ? ["local", "fresh"] : ["fresh"]);
  });

  test("goes on past a subscriber that throws or rejects, and stops at unsubscribe", async () => {
    await b.run(({ channel }) => {
      channel("faulty").subscribe(() => JSON.parse("{"));
      channel("faulty").subscribe(() => Promise.reject(new Error("rejected on purpose")));
    });
    await listen(b, "ended", "faulty");
    await listen(b, "faulty");
    await b.run(({ heard }) => heard["stop ended"]());
    await publish(a, "faulty", 1);
    await expect.poll(() => heardBy(b, "faulty")).toEqual([1]);
    expect(await heardBy(b, "ended")).toEqual([]);
    await expect.poll(() => b.output).toMatch(/SyntaxError[\s\S]*rejected on purpose/);
  });

  test("keeps a subscription that is made again right after its end", async () => {
    await b.run(({ channel }) => channel("again").subscribe(() => {})());
    await listen(b, "again");
    await publish(a, "again", 1);
    await expect.poll(() => heardBy(b, "again")).toEqual([1]);
  });

  test("loses none of many concurrent updates to a shared value", async () => {
    const addAll = async ({ shared }, name) => {
      const list = shared("list", []);
      const lanes = Array.from({ length: 10 }, async (_, lane) => {
        for (let n = 0; n < 30; n++) await list.update((items) => [...items, `${name} ${lane} ${n}`]);
      });
      await Promise.all(lanes);
    };
    await Promise.all([a.run(addAll, "a"), b.run(addAll, "b")]);
    const items = await a.run(({ shared }) => shared("list", []).get());
    expect([items.length, new Set(items).size]).toEqual([600, 600]);
  });

  test("tells of a shared value's changes, and an update that throws changes nothing", async () => {
    await b.run(
      ({ shared, heard }) => shared("score", { n: 0 }).subscribe((value) => Object.assign(heard, { value })).ready,
    );
    const outcomes = await a.run(async ({ shared }) => {
      const score = shared("score", { n: 0 });
      const failing = score.update((value) => {
        value.n = 99;
        throw new Error("no");
      });
      return (await Promise.allSettled([failing, score.update(({ n }) => ({ n: n + 1 }))])).map(({ status }) => status);
    });
    expect(outcomes).toEqual(["rejected", "fulfilled"]);
    await expect.poll(() => heardBy(b, "value")).toEqual({ n: 1 });
  });

  test("runs each update's function in its own caller's async context", async () => {
    const seen = await a.run(async ({ shared }) => {
      const user = new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
      const update = () => shared("context", "").update(() => user.getStore());
      return Promise.all(["Ada", "Bo", "Cy"].map((name) => user.run(name, update)));
    });
    expect(seen).toEqual(["Ada", "Bo", "Cy"]);
  });

  test("keeps a declared value ready for a first render, however long nobody has used it", async () => {
    await a.run(({ shared }) => shared("quiet", "initial").update("stored"));
    const html = await b.run(async ({ shared, useShared, createElement, renderToString }) => {
      const realSetInterval = setInterval;
      const looks = [];
      globalThis.setInterval = (look, ms) => looks.push(look) && realSetInterval(look, ms);
      const quiet = shared("quiet", "initial");
      globalThis.setInterval = realSetInterval;
      await quiet.get();
      for (const look of [...looks, ...looks]) look();
      return renderToString(createElement(() => useShared(quiet)[0]));
    });
    expect(html).toBe("stored");
  });

  test("lists a tab once, in its place, while two processes have it", async () => {
    await a.run(({ tracker }) => tracker().put("room", "1", "Ada"));
    await expect.poll(() => present(b, "room")).toEqual(["Ada"]);
    await b.run(({ tracker }) => tracker().put("room", "2", "Bo"));
    await b.run(({ tracker }) => tracker().put("room", "1", "Ada, moved"));
    await expect.poll(() => present(a, "room")).toEqual(["Ada, moved", "Bo"]);
    await b.run(({ tracker }) => tracker().remove("room", "2"));
    await expect.poll(() => present(a, "room")).toEqual(["Ada, moved"]);
  });

  test("lets a separate script publish and then end by itself", async () => {
    await listen(b, "script");
    const code = 'import { channel } from "pagewire"; channel("script").publish("hello");';
    await startProcess(process.execPath, ["--input-type=module", "-e", code], { env }).succeeded();
    await publish(a, "script", "end");
    await expect.poll(() => heardBy(b, "script")).toEqual(alone ? ["end"] : ["hello", "end"]);
  });
});

describe("a process's bus", () => {
  function setUp() {
    const reports = [];
    reporting.site = () => ({ report: (error) => reports.push(error.message) });
    onTestFinished(() => void delete reporting.site);
    const bus = new Bus("The broker", async (listener) => new Broker().connect(listener));
    return { bus, reports, payload: bus.pack(1) };
  }

  test("stops subscribers that answer each other after a number of messages that does not grow with theirs", () => {
    const { bus, reports, payload } = setUp();
    let published = 0;
    const receive = () => ++published < 110_000 && bus.publishHere("c:echo", payload);
    for (let count = 0; count < 500; count++) bus.subscribe("=c:echo", { receive });
    bus.publishHere("c:echo", payload);
    expect(reports).toEqual([expect.stringContaining('"echo" keep publishing')]);
    expect(published).toBeLessThan(110_000);
  });
});
