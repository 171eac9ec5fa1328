import type { WorkerContext } from "./options.ts";
import { beWorker } from "./worker.ts";

interface WorkerModule {
  start?(context: WorkerContext): unknown;
  check?(): unknown;
  stop?(): unknown;
  default?: unknown;
}

beWorker(async ({ module, name, index, args }, signal) => {
  const { start, check, stop, default: main }: WorkerModule = await import(module);
  if (!start && typeof main === "function") {
    throw new TypeError(`${module} has a default export, which nothing calls. Export the function as "start".`);
  }
  await start?.({ name, index, args, signal });
  return { check, stop };
});
