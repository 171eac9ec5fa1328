import type { Child } from "../elements/node.ts";
import { hash } from "../hash.ts";
import type { Hook, SavedState } from "../tree/hook-types.ts";
import { describe, type MountedComponent } from "../tree/nodes.ts";
import { keepSources, type Reads } from "./sources.ts";

let current: MountedComponent | undefined;
let hookIndex = 0;
let saved: SavedState | undefined;
/** In a first render, a hash for each hook call that is under way, of its name and those of the calls around it. */
let calls: number[] | undefined;
let reads: Reads | undefined;
/** The component that has set its own state in the call that is under way. */
let repeating: MountedComponent | undefined;

const MAX_REPEATS = 200;

/** Calls a component's function. `state` is what its first render may restore. */
export function callComponent(component: MountedComponent, state?: SavedState): Child {
  if (current) return callInside(component, state);
  current = component;
  hookIndex = 0;
  saved = state;
  try {
    let output = callOnce(component);
    if (repeating) output = repeat(component, output);
    if (reads || component.sources) watchSources(component, true);
    return output;
  } catch (thrown) {
    component.noteAsked();
    if (reads) watchSources(component, false);
    throw thrown;
  } finally {
    current = saved = calls = reads = repeating = undefined;
  }
}

/** A component may render another tree on the way, as `renderToString` does. */
function callInside(component: MountedComponent, state: SavedState | undefined): Child {
  const outer = { current, hookIndex, saved, calls, reads, repeating };
  current = calls = reads = repeating = undefined;
  try {
    return callComponent(component, state);
  } finally {
    ({ current, hookIndex, saved, calls, reads, repeating } = outer);
    // A tree that is rendered once is brought up to date by the component around it, which therefore watches for it.
    if (component.tree.renderedBy && component.sources) currentReads().sources.push(...component.sources);
  }
}

function repeat(component: MountedComponent, first: Child): Child {
  let output = first;
  for (let count = 1; repeating; count++) {
    if (count > MAX_REPEATS) throw loopError(component);
    repeating = reads = undefined;
    hookIndex = 0;
    output = callOnce(component);
  }
  return output;
}

function watchSources(component: MountedComponent, isWhole: boolean): void {
  keepSources(component, reads?.sources, isWhole);
  if (!isWhole) component.promises = reads?.promises;
}

function callOnce(component: MountedComponent): Child {
  const output = (component.type as (props: unknown) => Child)(component.props);
  if (component.hooks && hookIndex < component.hooks.length) throw orderError(component, "fewer hooks");
  component.rendered = true;
  return output;
}

/** A component's state has changed. If that was in its own render, it is called again before its children see anything. */
export function renderAgain(component: MountedComponent): void {
  if (current === component) repeating = component;
  else component.tree.invalidate(component);
}

export function loopError(component: MountedComponent): Error {
  return new Error(
    `${describe(component)} is in a render loop: every render changes its state again. ` +
      "Set state in a handler, or give the effect that sets it dependencies that stay the same.",
  );
}

/** What the render that is under way has read so far. */
export function currentReads(): Reads {
  current?.noteAsked();
  reads ??= { sources: [], promises: [] };
  return reads;
}

function orderError(component: MountedComponent, what: string): Error {
  return new Error(
    `${describe(component)} called ${what} than in its last render. ` +
      "Call hooks in the same order every time: not in conditions or loops, or after an early return.",
  );
}

/** The component that is rendering, if any, for a caller that never has it render again. */
export function peekRendering(): MountedComponent | undefined {
  return current;
}

/** The component that is rendering, for code that handlers call too. */
export function renderingComponent(): MountedComponent | undefined {
  current?.noteAsked();
  return current;
}

export function currentComponent(caller: string): MountedComponent {
  const component = peekComponent(caller);
  component.noteAsked();
  return component;
}

/** The same for a caller that never has it render again. */
export function peekComponent(caller: string): MountedComponent {
  if (!current) throw new Error(`${caller} can be called only while a component renders.`);
  return current;
}

/** The record of the hook that is being called, or undefined the first time: then call {@link addHook}. */
export function nextHook<Record extends Hook>(kind: string): Record | undefined {
  const component = currentComponent(kind);
  const hook = component.hooks?.[hookIndex++];
  if (hook && hook.kind !== kind) throw orderError(component, `another hook (${kind} in place of ${hook.kind})`);
  if (!hook && component.rendered) throw orderError(component, "more hooks");
  return hook as Record | undefined;
}

export function addHook<Record extends Hook>(hook: Record): Record {
  const component = currentComponent(hook.kind);
  // A component that the compiler has not seen is known by its source text.
  if (saved?.signature !== undefined) saved.signature = hash(hook.kind, saved.signature || sourceHash(component.type));
  // `concat` makes an array of the exact size, where `push` would reserve room for 17 hooks.
  component.hooks = component.hooks ? component.hooks.concat(hook) : [hook];
  hookIndex = component.hooks.length;
  return hook;
}

/** The compiler calls this before each call of a hook, with a hash of its name and of the variable that it fills. */
export function enterHook(name: string): void {
  if (!current || current.rendered) return;
  calls ??= [];
  calls.push(hash(name, calls.at(-1)));
}

/** And this with the call's result. */
export function leaveHook<Result>(_entered: undefined, result: Result): Result {
  calls?.pop();
  return result;
}

/** The label of the state that is being added. In a component that the compiler has not seen, any edit changes it. */
export function labelOfState(kind: string): number {
  return hash(kind, calls?.at(-1) ?? sourceHash(currentComponent(kind).type)) | 1;
}

export function savedValue(label: number): { value: unknown } | undefined {
  return current && saved?.take(label);
}

/** Makes a component that has had its first render fit to have another. */
export function forgetHooks(component: MountedComponent): void {
  for (const hook of component.hooks ?? []) hook.dispose?.();
  component.hooks = undefined;
  component.rendered = false;
}

/** The compiler calls this at the top of every function that calls hooks, with a hash of those calls, for format 1. */
export function sign(signature: string): void {
  if (current && saved?.signature !== undefined && !current.rendered && hookIndex === (current.hooks?.length ?? 0)) {
    saved.signature = hash(signature, saved.signature || undefined);
  }
}

const sourceHashes = new WeakMap<object, number>();

function sourceHash(type: object): number {
  let known = sourceHashes.get(type);
  if (known === undefined) {
    known = hash(String(type));
    sourceHashes.set(type, known);
  }
  return known;
}
