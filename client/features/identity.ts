import { type Hole, nodesOf } from "../holes.ts";

/** What tells the elements of one tree apart. */
export class Identities {
  /** The keys of the list items that an element is at the top of. */
  private readonly keys = new Map<Node, string>();
  /** Items that go by their index: after a change, the same index may be another thing. */
  private readonly positional = new Set<Node>();

  constructor(root: Hole) {
    this.read(root);
  }

  private read(slot: Hole): void {
    const children = [...(slot.children ?? [])];
    const keys = children.flatMap(({ key }) => (key == null ? [] : [key])).sort((a, b) => a - b);
    const byIndex = keys.every((key, index) => key === index);
    const repeats = new Set(keys.filter((key, index) => key === keys[index + 1]));
    for (const child of children) {
      if (child.key != null) {
        for (const node of topNodes(child)) {
          this.keys.set(node, `${this.keys.get(node) ?? ""}/${child.key}`);
          if (byIndex || repeats.has(child.key)) this.positional.add(node);
        }
      }
      this.read(child);
    }
  }

  /** Elements with the same label can stand for each other. Ids from `useId` depend on the order of mounting. */
  label(element: Element): string {
    const id = element.getAttribute("id")?.replace(/^pw-\d+/, "") ?? "";
    const type = element.getAttribute("type") ?? "";
    const choice = /^(checkbox|radio)$/.test(type) ? element.getAttribute("value") : "";
    return [element.localName, this.keys.get(element), id, element.getAttribute("name"), type, choice].join();
  }

  /** All that must be unchanged for an event on this element to be certainly about the same item. */
  fingerprint(element: Element): string {
    // A field's or a form's text changes with what is typed; its name says what it is.
    const parts = [element.matches("input,select,textarea,form,[contenteditable]") ? "" : text(element)];
    for (let node: Node | null = element; node; node = node.parentNode) {
      if (this.keys.has(node)) parts.push(this.keys.get(node) as string);
      if (this.positional.has(node)) parts.push(text(node));
    }
    return parts.join("\n");
  }
}

function text(node: Node): string {
  return node.textContent ?? "";
}

function topNodes(item: Hole): Node[] {
  try {
    return nodesOf(item);
  } catch {
    // The item has been torn apart.
    return [];
  }
}
