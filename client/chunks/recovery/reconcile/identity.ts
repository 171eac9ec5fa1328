import { type ChildHole, isChildHole, namedHole, nodesOf } from "../../../dom/holes.ts";
import { CHOICE_TYPES } from "../../../state/edits.ts";

/** What tells the elements of one tree apart. */
export class Identities {
  /** The keys of the list items that an element is at the top of. */
  private readonly keys = new Map<Node, string>();

  constructor(root: ChildHole) {
    this.read(root);
  }

  private read(hole: ChildHole): void {
    for (const child of hole.children ?? []) {
      if (!isChildHole(child)) continue;
      if (child.key != null)
        for (const node of topNodes(child)) this.keys.set(node, `${this.keys.get(node) ?? ""}/${child.key}`);
      this.read(child);
    }
  }

  /** Elements with the same label can stand for each other. Ids from `useId` depend on the order of mounting. */
  label(element: Element): string {
    const id = element.getAttribute("id")?.replace(/^pw-\d+/, "") ?? "";
    const type = element.getAttribute("type") ?? "";
    // A new element has its value in the hole alone, until the fields are written.
    const value = namedHole(element, ".value")?.value ?? element.getAttribute("value");
    const choice = CHOICE_TYPES.includes(type) ? value : "";
    const unmanaged = element.hasAttribute("data-unmanaged");
    return [
      element.localName,
      this.keys.get(element),
      id,
      element.getAttribute("name"),
      element.getAttribute("data-draft"),
      type,
      choice,
      unmanaged,
    ].join();
  }

  /** What must be unchanged for this to be the element that the user acted on. The server knows what it is about. */
  fingerprint(element: Element): string {
    // A field's or a form's text changes with what is typed; its name says what it is.
    const parts = [element.matches("input,select,textarea,form,[contenteditable]") ? "" : element.textContent];
    for (let node: Node | null = element; node; node = node.parentNode) {
      const keys = this.keys.get(node);
      if (keys) parts.push(keys);
    }
    return parts.join("\n");
  }
}

function topNodes(item: ChildHole): Node[] {
  try {
    return nodesOf(item);
  } catch {
    // The item has been torn apart.
    return [];
  }
}
