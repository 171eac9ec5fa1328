import { ELEMENT, FOLD, GONE, type MountedElement, type MountedFold } from "./nodes.ts";

/** What a listener, or a field's `value`, had before a render. `name` is that of the hole, or of a spread's entry. */
export interface Replaced {
  readonly element: MountedElement;
  readonly hole: number;
  readonly name: string;
  readonly before: unknown;
}

/** A node that has listeners. */
export type Target = MountedElement | MountedFold;

/** Follows the handlers that the browser knows of. */
export interface HandlerWatcher {
  remove(target: Target): void;
  /** Whether one handler can take the other's place with no need to note that. */
  areAlike(before: unknown, after: unknown, target: Target): boolean;
}

/** The elements that a fold has become. They share its entry, so that no other has to move. */
interface Unfolded {
  readonly kind: undefined;
  readonly base: number;
  readonly elements: MountedElement[];
}

type Entry = Target | Unfolded;

function mountedOf(entries: Entry[]): Target[] {
  const mounted: Target[] = [];
  for (const entry of entries) {
    if (entry.kind === undefined) mounted.push(...mountedOf(entry.elements));
    else if (entry.isMounted) mounted.push(entry);
  }
  return mounted;
}

/**
 * Finds the element that an event names. Ids only grow, so appending keeps the list sorted, and mounting a long list
 * costs no hashing.
 */
export class Targets {
  private entries: Entry[] = [];
  private removed = 0;
  private replaced: Replaced[] | undefined;
  /** Set once the browser has been sent elements. */
  watcher: HandlerWatcher | undefined;

  noteReplaced(element: MountedElement, hole: number, name: string, before: unknown): void {
    if (!this.watcher || element.base === 0) return;
    this.replaced ??= [];
    this.replaced.push({ element, hole, name, before });
  }

  takeReplaced(): Replaced[] | undefined {
    const { replaced } = this;
    this.replaced = undefined;
    return replaced;
  }

  add(target: Target): void {
    // Most pages have few; `push` on an empty array would reserve room for 17.
    if (this.entries.length === 0) this.entries = [target];
    else this.entries.push(target);
  }

  unfolded(fold: MountedFold, elements: MountedElement[]): void {
    const index = this.indexOf(fold.base);
    if (this.entries[index] === fold) this.entries[index] = { kind: undefined, base: fold.base, elements };
  }

  remove(target: Target): void {
    if (target.base === 0) return;
    this.watcher?.remove(target);
    target.values = GONE;
    if (++this.removed * 2 <= this.entries.length) return;
    this.entries = mountedOf(this.entries);
    this.removed = 0;
  }

  /** The mounted ones whose ids start at `id` or later. */
  from(id: number): Target[] {
    return mountedOf(this.entries.slice(this.indexOf(id - 1) + 1));
  }

  clear(): void {
    this.entries = [];
    this.removed = 0;
    this.replaced = this.watcher = undefined;
  }

  /** The mounted element that has the hole with this id. */
  find(id: number): MountedElement | undefined {
    const entry: Entry | undefined = this.entries[this.indexOf(id)];
    if (entry?.kind === FOLD) return entry.isMounted && entry.unfold() ? this.find(id) : undefined;
    const element = entry?.kind === ELEMENT ? entry : entry?.elements.findLast(({ base }) => base <= id);
    return element?.isMounted && id - element.base < element.template.kinds.length ? element : undefined;
  }

  /** Of the last entry that starts at or before an id, or -1. */
  private indexOf(id: number): number {
    const { entries } = this;
    let low = 0;
    let high = entries.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].base <= id) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
