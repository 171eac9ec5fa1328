// 50,000 views come and go in every way, and the heap has to return to where it started.
import assert from "node:assert/strict";
import { clicks } from "./clicks.js";
import { http, join } from "./clients.js";
import { until, withFreshServers } from "./processes.js";
import { size, table } from "./report.js";
import { scaled, TINY } from "./scale.js";

/** Two in five are never claimed, two are abandoned without a word, and one says goodbye. */
async function visit(server, number) {
  if (number % 5 < 2) return http(server, "/broadcast");
  const client = await join.pagewire(server, number % 2 ? "/broadcast" : "/counter");
  if (number % 2 === 0) await clicks.pagewire(client);
  if (number % 5 === 2) client.close();
  else client.socket.terminate();
}

async function churn(server, count) {
  let next = 0;
  await Promise.all(
    Array.from({ length: 20 }, async () => {
      while (next < count) await visit(server, next++);
    }),
  );
  await until(async () => (await server.ask("hub")).views === 0, "all views to end");
  return (await server.ask("memory")).live;
}

export function soak() {
  const work = async ({ pagewire }) => {
    const start = await churn(pagewire, scaled(5000, 10));
    const end = await churn(pagewire, scaled(50_000, 10));
    table("Soak", ["live memory after warming up", "after 50,000 more views"], [[size(start), size(end)]]);
    assert.ok(end - start < 1e6 || TINY, "The heap has not returned to its start.");
  };
  return withFreshServers(["pagewire"], work, { SHORT_WAITS: "1" });
}
