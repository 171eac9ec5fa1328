import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { useApp } from "../support/app.ts";
import { openWire } from "../support/wire.ts";
import { crawl, expectServed, heapOf, smallHeap } from "./crowds.ts";
import { probe, serverWith, steer } from "./production-app.ts";

vi.setConfig({ testTimeout: 120_000 });

const app = useApp({ fixture: "production", mode: "build" });

test("lives through a crawler, one request after another or all at once, and refuses nobody", async () => {
  const server = await smallHeap(app);
  const user = await openWire(server.url("/"));
  expect(await crawl(server.url("/heavy"), 2, 45)).toEqual([200]);
  expect(await crawl(server.url("/heavy?slow"), 150, 1)).toEqual([200]);
  await expectServed(user, 1);
  expect(server.output).toMatch(/Memory is short: giving up \d+ unclaimed views/);
});

test("stays inside a container that is smaller than its heap", async () => {
  const limit = 320 * 2 ** 20;
  // Making a control group takes root, so Node's report of one is replaced.
  const NODE_OPTIONS = `${heapOf(4096)} --import=data:text/javascript,process.constrainedMemory=()=>${limit}`;
  const server = await serverWith(app, {}, { NODE_OPTIONS });
  expect(await crawl(server.url("/heavy"), 4, 100)).toContain(200);
  expect(server.output).toContain(`"memoryLimitBytes":${limit}`);
  const peak =
    process.platform === "linux"
      ? 1024 * Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, "utf8"))[1])
      : (await probe(server)).memoryBytes;
  expect(peak).toBeLessThan(limit);
});

test("still serves when the app's own data is what fills the heap", async () => {
  const server = await smallHeap(app, 128);
  await steer(server, { hoard: 88 });
  expect(await crawl(server.url("/"), 1, 20)).toEqual([200]);
  await expectServed(await openWire(server.url("/")), 1);
});
