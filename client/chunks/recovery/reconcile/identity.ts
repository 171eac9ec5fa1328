import { type Hole, namedHole, nodesOf } from "../../../dom/holes.ts";
import { CHOICE_TYPES } from "../../../fields/edits.ts";

/** What tells the elements of one tree apart. */
export class Identities {
  /** The keys of the list items that an element is at the top of. */
  private readonly keys = new Map<Node, string>();

  constructor(root: Hole) {
    this.read(root);
  }

  private read(slot: Hole): void {
    for (const child of slot.children ?? []) {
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
      if (this.keys.has(node)) parts.push(this.keys.get(node) as string);
    }
    return parts.join("\n");
  }
}

function topNodes(item: Hole): Node[] {
  try {
    return nodesOf(item);
  } catch {
    // The item has been torn apart.
    return [];
  }
}
