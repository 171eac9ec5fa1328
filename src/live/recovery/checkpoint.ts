import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { collectState, Restorer, type SavedComponent } from "../../../runtime/hooks/saved-state.ts";
import { describe, type MountedComponent } from "../../../runtime/tree/nodes.ts";
import type { View } from "../view/view.ts";
import { findUnsavable, readPlainData } from "./plain-data.ts";

/** Format 1: V8's serialization of `[1, Map<hash of a component's path, SavedComponent>]`, sealed. */
const FORMAT = 1;

function binding(view: View): string {
  return `checkpoint ${view.session.state.id} ${view.page.url.pathname}`;
}

/** All views of a page have the same few paths. */
const shortened = new Map<string, string>();

function shorten(path: string): string {
  let short = shortened.get(path);
  if (!short) {
    short = createHash("sha1").update(path).digest("base64").slice(0, 11);
    if (shortened.size >= 1000) shortened.clear();
    if (path.length < 1000) shortened.set(path, short);
  }
  return short;
}

type Entry = [path: string, state: SavedComponent, component: MountedComponent];

function warn(view: View, component: MountedComponent, problem: string): void {
  if (!view.dev) return;
  view.warn(
    `State of ${describe(component)} will start afresh after a deploy or a crash: ${problem}. ` +
      "Keep plain data in state, or say useState(…, { restore: false }).",
  );
}

/** The view's state as bytes, or undefined if it has none. Values that cannot be saved are left out, one by one. */
export function packState(view: View): Buffer | undefined {
  const entries: Entry[] = [];
  collectState(view.tree, (path, [signature, values], component) => {
    const savable = values.filter(([, value]) => {
      const problem = findUnsavable(value);
      if (problem) warn(view, component, `it holds ${problem}`);
      return !problem;
    });
    if (savable.length) entries.push([shorten(path), [signature, savable], component]);
  });
  if (!entries.length) return undefined;
  const pack = (): Buffer => serialize([FORMAT, new Map(entries.map(([path, state]) => [path, state]))]);
  const limit = view.site.settings.maxCheckpointBytes;
  const whole = attempt(pack);
  if (whole && whole.length <= limit) return whole;
  dropLargest(view, entries, limit);
  entries.splice(0, entries.length, ...entries.filter(([, state]) => state[1].length));
  return pack();
}

function attempt<Result>(task: () => Result): Result | undefined {
  try {
    return task();
  } catch {
    return undefined;
  }
}

/** What a component's path, signatures and framing add to its value, at most. */
const ENTRY_BYTES = 48;

function dropLargest(view: View, entries: Entry[], limit: number): void {
  const sized = entries.flatMap(([, state, component]) =>
    state[1].map((item) => ({ item, state, component, size: attempt(() => serialize(item[1]).length) ?? Infinity })),
  );
  let total = 0;
  for (const { item, state, component, size } of sized.sort((a, b) => a.size - b.size)) {
    total += size + ENTRY_BYTES;
    if (total <= limit) continue;
    state[1].splice(state[1].indexOf(item), 1);
    warn(view, component, size === Infinity ? "it cannot be serialized" : `it is over maxCheckpointBytes (${limit})`);
  }
}

export function sealState(view: View, state: Buffer): string {
  return view.site.sealer.seal(state, binding(view), view.site.settings.checkpointMaxAgeMs);
}

/** Lets the view's components take their state from a checkpoint as they mount. One that does not open is ignored. */
export function restore(view: View, checkpoint: string): void {
  const opened = view.site.sealer.open(checkpoint, binding(view));
  // A newer Node may have written it, in a form that this one cannot read.
  const [format, saved] = (opened && attempt(() => readPlainData(opened.data) as unknown[])) ?? [];
  if (format !== FORMAT) {
    view.site.logger.debug({ path: view.page.url.pathname }, "Refused a checkpoint; the page starts clean");
    return;
  }
  const states = saved as Map<string, SavedComponent>;
  // Components may mount late, as below a `useAsync` that has to load again.
  const until = Date.now() + LATE_MOUNT_MS;
  view.tree.restorer = new Restorer((path) => {
    const short = shorten(path);
    const state = Date.now() < until ? states.get(short) : undefined;
    states.delete(short);
    if (!states.size || Date.now() >= until) view.tree.restorer = undefined;
    return state;
  });
}

const LATE_MOUNT_MS = 10_000;
