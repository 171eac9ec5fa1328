// The same pages in Pagewire and in Phoenix LiveView, beside the floor.
import { buildLiveView } from "../servers/liveview.js";
import { cpuTables } from "./cpu.js";
import { memoryTable } from "./memory.js";

export async function sideBySide() {
  const hasLiveView = buildLiveView();
  const filter = new RegExp(process.env.ONLY ?? "");
  const selection = {
    hasWork: (name) => filter.test(name),
    hasServer: (name) => (name.startsWith("liveview") ? hasLiveView : name !== "memo" || !process.env.NO_MEMO),
  };
  await cpuTables(selection);
  await memoryTable(selection);
}
