import { CLOSE, CLOSE_HTML, MARKER, OPEN_HOLE, OPEN_HTML, OPEN_ITEM } from "../../runtime/protocol.ts";
import { markers } from "../page.ts";
import { setHoleValue } from "./hole-values.ts";
import { addHole, type Hole, ids } from "./holes.ts";
import { COMMENT_NODE, ELEMENT_NODE } from "./nodes.ts";

/** The template that is being read: the slot that it fills, and the id of its next hole. */
interface Scope {
  slot: Hole;
  nextId: number;
}

/**
 * Finds the holes in the first HTML, from `first` on, and gives them the server's ids. Returns the comment that closes
 * the slot. Throws if the markup is not as the server wrote it.
 */
export function adopt(first: Node | null, slot: Hole, scope?: Scope): Node | undefined {
  const addItem = (key: number | null): Hole => Object.assign(addHole(ids.next++, slot), { key });
  for (let node = first; node; node = node.nextSibling) {
    if (node.nodeType === ELEMENT_NODE) {
      const element = node as Element;
      const [index = 0, key] = JSON.parse(`[${element.getAttribute(MARKER)}]`);
      const { "^": count, ...entries } = markers[index] ?? {};
      let inner = slot;
      let own = scope as Scope;
      element.removeAttribute(MARKER);
      if (key !== undefined) {
        inner = addItem(key);
        inner.start = inner.end = element;
      }
      if (count !== undefined) {
        own = { slot: inner, nextId: ids.next };
        ids.next += count as number;
      }
      for (const name in entries) {
        inner = addHole(own.nextId++, own.slot, element, name);
        if (name) setHoleValue(inner, entries[name], true);
      }
      if (!element.hasAttribute("data-unmanaged")) adopt(element.firstChild, inner, own);
    } else if (node.nodeType === COMMENT_NODE) {
      const { data } = node as Comment;
      if (data === CLOSE || node === slot.end) return node;
      if (data === OPEN_HTML) while (node.nodeValue !== CLOSE_HTML) node = node.nextSibling as Node;
      else if (data === OPEN_HOLE || data[0] === OPEN_ITEM) {
        const own = scope as Scope;
        const inner =
          data[0] === OPEN_ITEM ? addItem(data[1] ? +data.slice(1) : null) : addHole(own.nextId++, own.slot);
        inner.start = node;
        node = inner.end = adopt(node.nextSibling, inner, scope) as Node;
      }
    }
  }
}
