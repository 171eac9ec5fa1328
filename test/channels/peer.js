// A process with the package loaded, which runs the functions that a test sends it.
import * as pagewire from "pagewire";
import { hostBroker } from "../../lib/src/channels/current-bus.js";
import { currentTracker } from "../../lib/src/channels/tracker.js";

// On a busy machine, loading the client could use up the time that a connection is given.
if (process.env.PAGEWIRE_REDIS_URL) await import("redis");
if (process.argv[2] === "host") await hostBroker();
const scope = { ...pagewire, tracker: currentTracker, heard: {} };
process.on("disconnect", () => process.exit());
process.on("message", async ({ id, source, args }) => {
  try {
    process.send({ id, result: await new Function(`return ${source}`)()(scope, ...args) });
  } catch (error) {
    process.send({ id, error: error.message });
  }
});
process.send({ id: 0 });
