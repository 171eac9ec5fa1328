// Loaded into every server under test, to answer the benchmark's questions about it.
import { setTimeout as sleep } from "node:timers/promises";

const questions = {
  cpu() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },
  async memory() {
    for (let round = 0; round < 3; round++) {
      globalThis.gc();
      await sleep(20);
    }
    const { heapUsed, external, rss } = process.memoryUsage();
    return { live: heapUsed + external, rss };
  },
  rss: () => process.memoryUsage.rss(),
  async hub() {
    const [hub] = (await import("../../../lib/src/live/hub/hub.js")).runningHubs.keys();
    return { views: hub.views.size, ...hub.checkpoints.totals };
  },
  // Lets a `--cpu-prof` server write its profile.
  exit: () => process.exit(),
};

process.on("message", async (question) => process.send(await questions[question]()));
process.on("disconnect", () => process.exit());
