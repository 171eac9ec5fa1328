import { CLOSE, CLOSE_HTML, MARKER, OPEN_HOLE, OPEN_HTML, OPEN_ITEM } from "../../runtime/protocol.ts";
import { addChildHole, addNamedHole, type ChildHole, ids } from "../dom/holes.ts";
import { expected, isComment, isElement } from "../dom/nodes.ts";
import { markers } from "../foundation/first-html.ts";
import { setHoleValue } from "./hole-values.ts";

/** The template that is being read: the hole that it fills, and the id of its own next hole. */
interface Scope {
  parent: ChildHole;
  nextId: number;
}

/**
 * Finds the holes in the first HTML, from `first` on, and gives them the server's ids. Returns the comment that closes
 * `parent`. Throws if the markup is not as the server wrote it.
 */
export function adopt(first: Node | null, parent: ChildHole, scope?: Scope): Node | undefined {
  for (let node = first; node; node = node.nextSibling) {
    if (isElement(node)) adoptElement(node, parent, scope);
    else if (isComment(node)) {
      const { data } = node;
      if (data === CLOSE || node === parent.end) return node;
      if (data === OPEN_HTML) node = endOfHtml(node);
      else if (data === OPEN_HOLE || data[0] === OPEN_ITEM) {
        const hole: ChildHole =
          data === OPEN_HOLE ? nextChildHole(expected(scope)) : addItem(parent, data[1] ? +data.slice(1) : null);
        hole.start = node;
        node = hole.end = expected(adopt(node.nextSibling, hole, scope));
      }
    }
  }
}

function adoptElement(element: Element, parent: ChildHole, outer: Scope | undefined): void {
  const [index = 0, key] = JSON.parse(`[${element.getAttribute(MARKER)}]`);
  const { "^": count, ...entries } = markers[index] ?? {};
  let inner = parent;
  let scope = outer;
  element.removeAttribute(MARKER);
  if (key !== undefined) {
    inner = addItem(parent, key);
    inner.start = inner.end = element;
  }
  if (typeof count === "number") {
    scope = { parent: inner, nextId: ids.next };
    ids.next += count;
  }
  for (const name in entries) {
    const own = expected(scope);
    if (name) setHoleValue(addNamedHole(own.nextId++, own.parent, element, name), entries[name], true);
    else inner = nextChildHole(own, element);
  }
  if (!element.hasAttribute("data-unmanaged")) adopt(element.firstChild, inner, scope);
}

function nextChildHole(scope: Scope, element?: Element): ChildHole {
  return addChildHole(scope.nextId++, scope.parent, element);
}

function addItem(list: ChildHole, key: number | null): ChildHole {
  return Object.assign(addChildHole(ids.next++, list), { key });
}

function endOfHtml(start: Node): Node {
  let node = start;
  while (node.nodeValue !== CLOSE_HTML) node = expected(node.nextSibling);
  return node;
}
