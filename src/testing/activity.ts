import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { backgroundWork } from "../../runtime/hooks/background-work.ts";
import { describe, type MountedComponent } from "../../runtime/tree/nodes.ts";
import type { View } from "../live/view/view.ts";
import { ViewUploads } from "../uploads/view-uploads.ts";

/** Each says what it is still busy with. All pages count, since one's handler may publish to another. */
export const workers = new Set<{ busyWith(): string | undefined }>();

/** Errors that the test has yet to hear of. */
export const errors: unknown[] = [];

/** Turns of the event loop in a row with nothing to do: enough for a scheduled render to run, and its patch to arrive. */
const QUIET_TURNS = 3;

type Lists = WeakMap<object, Set<{ hook: string; component: MountedComponent }>>;

const hookWork: Lists = new WeakMap();
const questions: Lists = new WeakMap();
const loads = new WeakMap<Promise<void>, { ended: boolean }>();

function note(lists: Lists, hook: string, component: MountedComponent): () => void {
  const { host } = component.tree;
  const entry = { hook, component };
  const entries = lists.get(host) ?? new Set();
  lists.set(host, entries.add(entry));
  return () => void entries.delete(entry);
}

export function watchBackgroundWork(): void {
  backgroundWork.observer ??= {
    work: (hook, component) => note(hookWork, hook, component),
    question: (component) => note(questions, "useFlow", component),
  };
}

function isLoading(view: View): boolean {
  const { loading } = view;
  if (!loading) return false;
  const state = loads.get(loading) ?? { ended: false };
  if (!loads.has(loading)) void loading.then(() => Object.assign(state, { ended: true }));
  loads.set(loading, state);
  return !state.ended;
}

export function workOf(view: View): string | undefined {
  if (isLoading(view)) return "a navigation or a refresh";
  if (view.next.isDirty || !view.inbox.isEmpty) return "a render";
  const [waiting] = view.tree.waits?.below() ?? [];
  if (waiting) return `the data of ${describe(waiting)}`;
  for (const { file } of view.peekFeature(ViewUploads)?.transfers.values() ?? []) {
    if (file.status === "uploading") return `the upload of ${file.name}`;
  }
  const work = [...(hookWork.get(view) ?? [])];
  const flows = work.filter(({ hook }) => hook === "useFlow");
  // Each open question holds up one handler or one flow.
  const active = view.inbox.running + flows.length > (questions.get(view)?.size ?? 0);
  if (active && view.inbox.running) return "an async handler";
  const first = work.find((entry) => active || !flows.includes(entry));
  return first && `${first.hook} in ${describe(first.component)}`;
}

export function isAsking(view: View): boolean {
  return !!questions.get(view)?.size;
}

export function throwErrors(): void {
  const found = errors.splice(0);
  if (found.length > 1) throw new AggregateError(found, `The app had ${found.length} errors: ${found.join("; ")}`);
  if (found.length) throw found[0];
}

export async function settle(timeoutMs = 4000): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  for (let quiet = 0, turns = 0; quiet < QUIET_TURNS; turns++) {
    // Work that takes this long waits for a timer or for I/O, and spinning would only slow it down.
    await (quiet || turns < 50 ? nextTurn() : sleep(2));
    const busy = [...workers].flatMap((worker) => worker.busyWith() ?? []);
    quiet = busy.length ? 0 : quiet + 1;
    if (busy.length && performance.now() > deadline) {
      throwErrors();
      throw new Error(`Not settled after ${timeoutMs} ms. Still waiting for ${busy.join(", and ")}.`);
    }
  }
  throwErrors();
}
