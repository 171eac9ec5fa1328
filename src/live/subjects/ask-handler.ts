import { ask, type Callable, NO_READS } from "../../../runtime/ask.ts";
import { innermost } from "../../../runtime/elements/listener.ts";
import { StateHook } from "../../../runtime/hooks/use-state.ts";
import { AS_VALUE } from "../../../runtime/reads.ts";
import type { MountedComponent } from "../../../runtime/tree/nodes.ts";
import { ownerOf } from "../../../runtime/tree/nodes.ts";
import { About, Marks, markOf, NAME, OTHER } from "./marks.ts";

const SETTER_NAME = "bound apply";
const MAX_FUNCTIONS = 30;

const NO_MARKS: number[] = [];

/** The marks of all that a handler reads, itself and through the functions that it calls. The handler does not run. */
export function marksOf(handler: unknown, owner: MountedComponent | undefined, isInKeyedRow: boolean): number[] {
  const first = innermost(handler);
  if (first instanceof About) return [markOf(NAME, first.record)];
  const firstReads = typeof first === "function" ? ask(first as Callable) : NO_READS;
  if (firstReads === NO_READS) return NO_MARKS;
  const marks = new Marks(!isInKeyedRow);
  const closures = [first as Callable];
  try {
    let isOpaque = !firstReads;
    for (const closure of closures) {
      const reads = closure === first ? firstReads : ask(closure);
      isOpaque ||= !reads && hidesArguments(closure);
      for (let at = 0; reads && at < reads.length; at += 2) {
        const value = innermost(reads[at + 1]);
        // A getter may have made it, and then nobody will await it.
        if (value instanceof Promise) value.catch(() => undefined);
        else if (typeof value !== "function") marks.add(reads[at] as number, value);
        else if (closures.length < MAX_FUNCTIONS && !closures.includes(value as Callable))
          closures.push(value as Callable);
      }
    }
    if (isOpaque && !isInKeyedRow) addSurroundings(marks, owner);
  } catch {
    // One of the app's getters has thrown. It does so in the same way after a rebuild.
  }
  return marks.list.length ? marks.list.slice() : NO_MARKS;
}

/** A bound function that is no setter, or one that a library's `debounce` or `throttle` has made. */
function hidesArguments(closure: Callable): boolean {
  return (
    (closure.name.startsWith("bound ") && closure.name !== SETTER_NAME) || "flush" in closure || "cancel" in closure
  );
}

/** A handler that cannot be asked, such as a bound function, may be about anything that the components above it have. */
function addSurroundings(marks: Marks, owner: MountedComponent | undefined): void {
  const all = new Marks(true);
  for (let component = owner; component; component = ownerOf(component.parent)) {
    for (const [name, value] of Object.entries(component.props)) if (name !== "children") all.add(AS_VALUE, value);
    for (const hook of component.hooks ?? [])
      if (hook instanceof StateHook && hook.label) all.add(AS_VALUE, hook.value);
  }
  if (all.list.length) marks.put(OTHER, String(all.list.sort()));
}
