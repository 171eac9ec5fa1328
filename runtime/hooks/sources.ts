import type { Source } from "../tree/hook-types.ts";
import type { MountedComponent } from "../tree/nodes.ts";

/** What one render has read. */
export interface Reads {
  readonly sources: Source[];
  readonly promises: PromiseLike<unknown>[];
}

const NONE: Source[] = [];

/** After a render, a component watches what it has read. One that was cut short may want its earlier sources still. */
export function keepSources(component: MountedComponent, read: Source[] = NONE, isWhole = true): void {
  const old = component.sources ?? NONE;
  if (old.length === read.length && old.every((source, index) => source === read[index])) return;
  const kept = new Set(isWhole ? read : [...read, ...old.filter((source) => !source.isPending)]);
  for (const source of kept) source.attach(component);
  for (const source of old) if (!kept.has(source)) source.detach(component);
  component.sources = kept.size ? [...kept] : undefined;
}
