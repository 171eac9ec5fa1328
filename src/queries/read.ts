import { reporting } from "../channels/bus.ts";
import { detached } from "../foundation/async-context.ts";
import { DEFAULT_SETTINGS, type Settings } from "../foundation/settings.ts";
import { followsWork, perform, type Work } from "../routing/work/work.ts";

/** What `query()` was given. */
export interface Definition {
  readonly name: string;
  read(...args: unknown[]): unknown;
  readonly maxAgeMs: number | undefined;
}

export function settings(): Settings {
  return reporting.site?.().settings ?? DEFAULT_SETTINGS;
}

/** Calls a query's function inside the app's `around`. No viewer's `AsyncLocalStorage` reaches a result that all share. */
export function callRead({ name, read }: Definition, args: unknown[], cause: Work | undefined): Promise<unknown> {
  const hooks = reporting.site?.().config ?? {};
  const task = (): unknown => read(...args);
  return detached(
    async () => await (followsWork(hooks) ? perform(hooks, { kind: "query", name, cause }, task) : task()),
  );
}

/** The same, for at most `dataTimeoutMs`. An answer that comes later is ignored, since a newer one may have come. */
export async function readInTime(definition: Definition, args: unknown[], cause: Work | undefined): Promise<unknown> {
  const limit = settings().dataTimeoutMs;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    const problem = `The query "${definition.name}" took longer than dataTimeoutMs (${limit}).`;
    timer = setTimeout(() => reject(new Error(problem)), limit);
  });
  try {
    return await Promise.race([callRead(definition, args, cause), late]);
  } finally {
    clearTimeout(timer);
  }
}
