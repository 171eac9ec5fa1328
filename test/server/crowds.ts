import { expect } from "vitest";
import { HELLO, WELCOME } from "../../runtime/protocol.ts";
import { connectWire, FIRST_HOLE, getPage } from "../support/wire.ts";
import { serverWith } from "./production-app.ts";
import { patiently } from "./servers.ts";

/** Further threads of the collector would only cost CPU. */
export const heapOf = (megabytes) => `--max-old-space-size=${megabytes} --v8-pool-size=1`;

/** About 60 of the heavy pages, or of those with ballast, fill 64 MB. */
export const smallHeap = (app, megabytes = 64) => serverWith(app, {}, { NODE_OPTIONS: heapOf(megabytes) });

export async function statusOf(url) {
  const response = await fetch(url);
  await response.arrayBuffer();
  return response.status;
}

export async function crawl(url, lanes, rounds) {
  const statuses = new Set();
  const lane = async () => {
    for (let round = 0; round < rounds; round++) statuses.add(await statusOf(url));
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  return [...statuses];
}

export async function greet(page, tab) {
  const wire = await connectWire(page);
  wire.send([HELLO, page.version, page.token, tab, 0, page.path, null, false]);
  return wire;
}

export const isWelcome = (wire) => wire.frames.some(([kind]) => kind === WELCOME);

/** Quicker than polling, which counts with hundreds of tabs. */
export async function openTab(url) {
  const wire = await greet(await getPage(url), "tab");
  await Promise.race([wire.closed, new Promise((resolve) => wire.socket.once("message", resolve))]);
  return wire;
}

export async function expectServed(wire, count) {
  wire.event(FIRST_HOLE);
  await expect.poll(() => wire.text, patiently).toContain(`count ${count}`);
}
