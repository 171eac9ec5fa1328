import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { createClient } from "redis";
import { expect, onTestFinished, test } from "vitest";
import { startApp } from "../support/app.ts";
import { freePort } from "../support/ports.ts";
import { startProcess } from "../support/process.ts";
import { startRedis } from "../support/redis.ts";
import { heardBy, listen, OLDEST_CLIENT, present, publish, startPeer } from "./peers.ts";

async function setUp(length = 2) {
  const redis = await startRedis();
  const peers = await Promise.all(Array.from({ length }, () => startPeer({ PAGEWIRE_REDIS_URL: redis.url })));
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
  const [redis, a] = await setUp(1);
  const client = await createClient({ url: redis.url }).connect();
  await client.hSet("pagewire:1:s:old", {
    version: 3,
    payload: Buffer.from("ff0f410449022201784900410249066f220261744400000000000014407b01240002240004", "hex"),
  });
  client.destroy();
  expect(await a.run(({ shared }) => shared("old", null).update((value) => value))).toEqual({ at: new Date(5) });
});

test("a listener gets the time at which a message was published, here and elsewhere", async () => {
  const [, a, b] = await setUp();
  for (const peer of [a, b]) {
    await peer.run(({ channel, heard }) => channel("t").subscribe((_, { time }) => (heard.time = time)).ready);
  }
  await a.run(() => Reflect.set(Date, "now", () => 1234));
  await publish(a, "t", null);
  for (const peer of [a, b]) await expect.poll(() => heardBy(peer, "time")).toBe(1234);
});

test("follows a failover that leaves its connections open, and reports what did not get through", async () => {
  const [old, promoted] = await Promise.all([startRedis(), startRedis()]);
  let target = old;
  const name = createServer((socket) => pipeline(socket, connect(target.port, "127.0.0.1"), socket, () => {}));
  await once(name.listen(0, "127.0.0.1"), "listening");
  const env = { PAGEWIRE_REDIS_URL: `redis://127.0.0.1:${name.address().port}` };
  const [a, b] = await Promise.all([startPeer(env), startPeer(env)]);
  onTestFinished(() => Promise.all([old, promoted, a, b].map(({ close }) => close())).then(() => name.close()));
  await listen(b, "news");
  await a.run(({ shared }) => shared("count", 0).update(1));

  target = promoted;
  const admin = await createClient({ url: old.url }).connect();
  await admin.sendCommand(["REPLICAOF", "127.0.0.1", `${await freePort()}`]);
  admin.destroy();
  await expect(publish(a, "news", "early")).rejects.toThrow("READONLY");
  await expect.poll(() => a.output.includes("Redis is back") && b.output.includes("Redis is back")).toBe(true);
  expect(await a.run(({ shared }) => shared("count", 0).update((count) => count + 1))).toBe(2);
  await publish(a, "news", "late");
  await expect.poll(() => heardBy(b, "news")).toContain("late");
});

async function outcomeOf(env) {
  const peer = await startPeer(env);
  onTestFinished(() => void peer.close());
  return publish(peer, "news", 1).then(() => "sent", String);
}

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "pagewire-redis-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("names each mistake in the set-up without quoting the password, and a server refuses to start with one", {
  timeout: 180_000,
}, async () => {
  const folder = scratchFolder();
  const [locked, node] = await Promise.all([
    startRedis(() => ["--requirepass", "right", "--user", "mute", "on", ">right", "~*", "+@all", "resetchannels"]),
    startRedis(() => ["--cluster-enabled", "yes", "--dir", folder]),
  ]);
  onTestFinished(() => Promise.all([locked.close(), node.close()]));
  const at = `127.0.0.1:${locked.port}`;
  const expected = {
    [`redis://:right@${at}`]: "sent",
    [`redis://:hunter2@${at}`]: "refused the user or the password",
    [`redis://${at}`]: "wants a password",
    [`redis://mute:right@${at}`]: "needs the keys and channels",
    [`redis://:right@${at}/99`]: "no database with the number",
    [`redis://:hunter2#@${at}`]: "must look like redis://host:6379",
    [at]: "must look like redis://host:6379",
    [node.url]: "node of a Redis cluster",
  };
  for (const [url, text] of Object.entries(expected)) {
    const outcome = await outcomeOf({ PAGEWIRE_REDIS_URL: url });
    expect(outcome, url).toContain(text);
    expect(outcome).not.toContain("hunter2");
  }

  const app = await startApp({
    fixture: "workers",
    mode: "build",
    env: { PAGEWIRE_REDIS_URL: `redis://127.0.0.1:${await freePort()}` },
  });
  await app.waitForOutput("Redis is unreachable");
  for (const PAGEWIRE_WORKERS of [undefined, "1"]) {
    const env = { PAGEWIRE_WORKERS, PAGEWIRE_REDIS_URL: `redis://:hunter2@${at}`, PORT: "0", HOST: "127.0.0.1" };
    const server = startProcess(process.execPath, ["dist/server/index.js"], { cwd: app.root, env });
    onTestFinished(() => server.close());
    await expect(server.succeeded()).rejects.toThrow(/ended with 1.*refused the user or the password/s);
    expect(server.output).not.toMatch(/unreachable|Listening/);
  }
});

test("names the host over TLS, and takes a certificate to trust", async () => {
  const folder = scratchFolder();
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost".split(" ");
  execFileSync("openssl", [...request, "-keyout", key, "-out", cert], { stdio: "ignore" });
  const redis = await startRedis();
  // As a hosted service does, it serves only those who name the host.
  const front = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) =>
    socket.servername === "localhost"
      ? pipeline(socket, connect(redis.port, "127.0.0.1"), socket, () => {})
      : socket.end(),
  );
  await once(front.listen(0, "localhost"), "listening");
  onTestFinished(() => redis.close().then(() => front.close()));
  const PAGEWIRE_REDIS_URL = `rediss://localhost:${front.address().port}`;
  const withTls = (PAGEWIRE_REDIS_TLS) => outcomeOf({ PAGEWIRE_REDIS_URL, PAGEWIRE_REDIS_TLS });
  expect(await withTls("")).toMatch(/TLS with Redis has failed.*self.signed/);
  expect(await withTls(JSON.stringify({ ca: cert }))).toBe("sent");
  expect(await withTls('{"ca":"missing.pem"}')).toContain('Cannot read the file for "ca"');
});

test("works with the oldest version of the client that the package allows", async () => {
  const redis = await startRedis();
  onTestFinished(redis.close);
  const env = { PAGEWIRE_REDIS_URL: redis.url };
  const [a, b] = await Promise.all([startPeer({ ...env, ...OLDEST_CLIENT }), startPeer(env)]);
  onTestFinished(() => [a, b].map(({ close }) => close()));
  await listen(a, "news");
  await b.run(({ shared }) => shared("count", 0).update(4));
  expect(await a.run(({ shared }) => shared("count", 0).update((count) => count + 1))).toBe(5);
  await publish(b, "news", "heard");
  await expect.poll(() => heardBy(a, "news")).toEqual(["heard"]);
});
