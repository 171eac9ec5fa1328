import { SPREAD_NAME } from "../../../../runtime/protocol.ts";
import { holes, namedHole } from "../../../dom/holes.ts";
import { moveNode } from "../../../dom/move.ts";
import { expected } from "../../../dom/nodes.ts";

/**
 * The server's content in one island. Patches need it in the page at all times: in the slot that React has made for it, and
 * otherwise in the island's hidden store. There a disabled fieldset keeps its fields out of a form around the island.
 */
export class Contents {
  readonly store: Element;
  private readonly all = new Set<Element>();
  private readonly slots = new Map<string, Set<Element>>();
  private readonly unshown = Object.assign(document.createElement("fieldset"), { disabled: true });
  private isDue = false;

  constructor(island: Element) {
    this.store = expected(island.lastElementChild);
    // The first HTML has them in their slots.
    for (const content of island.querySelectorAll("pw-slot>pw-content")) {
      if (content.closest("pw-island") !== island) continue;
      this.all.add(content);
      this.slotsFor(nameOf(content)).add(expected(content.parentElement));
    }
  }

  private slotsFor(name: string): Set<Element> {
    const slots = this.slots.get(name) ?? new Set();
    this.slots.set(name, slots);
    return slots;
  }

  /** React has mounted a slot. The function that this gives is for just before it removes it. */
  offer(name: string, slot: Element): () => void {
    this.slotsFor(name).add(slot);
    this.placeSoon();
    return () => {
      this.slotsFor(name).delete(slot);
      if (!this.slotsFor(name).size) this.slots.delete(name);
      // The same slot may be offered again in this commit, and its content then stays where it is.
      this.placeSoon();
    };
  }

  private placeSoon(): void {
    if (!this.isDue) queueMicrotask(() => this.isDue && this.place());
    this.isDue = true;
  }

  /** With `away`, all go into the store, where a rebuilt view has them. */
  place(away = false): void {
    this.isDue = false;
    for (const content of this.store.querySelectorAll(":scope>pw-content")) this.all.add(content);
    for (const content of this.all) {
      const hole = namedHole(content, SPREAD_NAME);
      if (!content.parentNode || (hole && holes.get(hole.id) !== hole)) this.all.delete(content);
      else {
        const slots = away ? [] : [...(this.slots.get(nameOf(content)) ?? [])].filter((slot) => slot.isConnected);
        if (slots.some((slot) => slot === content.parentElement)) continue;
        const parent = slots[0] ?? (away ? this.store : this.unshown);
        if (parent === this.unshown && !parent.parentNode) this.store.append(parent);
        if (content.parentNode !== parent) moveNode(parent, content, null);
      }
    }
    if (away) this.unshown.remove();
  }
}

function nameOf(content: Element): string {
  return content.getAttribute("name") ?? "";
}
