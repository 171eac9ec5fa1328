import type { MountedElement } from "./nodes.ts";

const GONE: unknown[] = [];

/** For an element with listeners. */
export function isMounted(element: MountedElement): boolean {
  return element.values !== GONE;
}

/** What a listener, or a field's `value`, had before a render. `name` is that of the hole, or of a spread's entry. */
export interface Replaced {
  readonly element: MountedElement;
  readonly hole: number;
  readonly name: string;
  readonly before: unknown;
}

/**
 * Finds the element that an event names. Ids only grow, so appending keeps the list sorted, and mounting a long list
 * costs no hashing.
 */
export class Targets {
  private elements: MountedElement[] = [];
  private removed = 0;
  private replaced: Replaced[] | undefined;
  /** Set once the browser has been sent elements. */
  watcher: { remove(element: MountedElement): void } | undefined;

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

  add(element: MountedElement): void {
    // Most pages have few; `push` on an empty array would reserve room for 17.
    if (this.elements.length === 0) this.elements = [element];
    else this.elements.push(element);
  }

  remove(element: MountedElement): void {
    if (element.base === 0 || !element.template.hasListeners) return;
    this.watcher?.remove(element);
    element.values = GONE;
    if (++this.removed * 2 <= this.elements.length) return;
    this.elements = this.elements.filter(isMounted);
    this.removed = 0;
  }

  /** The mounted elements with listeners whose ids start at `id` or later. */
  from(id: number): MountedElement[] {
    const start = this.elements.findLastIndex(({ base }) => base < id) + 1;
    return this.elements.slice(start).filter(isMounted);
  }

  clear(): void {
    this.elements = [];
    this.removed = 0;
    this.replaced = this.watcher = undefined;
  }

  /** The mounted element that has the hole with this id. */
  find(id: number): MountedElement | undefined {
    const { elements } = this;
    let low = 0;
    let high = elements.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (elements[middle].base <= id) low = middle + 1;
      else high = middle;
    }
    const element = low > 0 ? elements[low - 1] : undefined;
    return element && isMounted(element) && id - element.base < element.template.kinds.length ? element : undefined;
  }
}
