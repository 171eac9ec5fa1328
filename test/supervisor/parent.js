import { channel } from "pagewire";
import { supervise } from "pagewire/server";

const module = new URL("./job.js", import.meta.url);
const { status } = await supervise([
  { module, args: ["stuck"], hungMs: 3000, heartbeatMs: 60_000, stopMs: 600_000 },
  { module, args: ["calm", "write at stop", process.argv[2]] },
]);
console.log(`pids ${status().map(({ pid }) => pid)}`);
await channel("stuck").publish("loop");
