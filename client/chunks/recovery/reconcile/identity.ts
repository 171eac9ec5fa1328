import { type Hole, namedHole, nodesOf } from "../../../dom/holes.ts";
import { CHOICE_TYPES } from "../../../fields/edits.ts";

/** What tells the elements of one tree apart. */
export class Identities {
  /** The keys of the list items that an element is at the top of. */
  private readonly keys = new Map<Node, string>();
  /** Items that go by their index, each with its list: after a change, the same index may be another thing. */
  private readonly positional = new Map<Node, [item: Hole, list: Hole[]]>();
  private readonly looks = new Map<Hole, string>();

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
          if (byIndex || repeats.has(child.key)) this.positional.set(node, [child, children]);
        }
      }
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
      type,
      choice,
      unmanaged,
    ].join();
  }

  /** All that must be unchanged for an event on this element to be certainly about the same item. */
  fingerprint(element: Element): string {
    // A field's or a form's text changes with what is typed; its name says what it is.
    const parts = [element.matches("input,select,textarea,form,[contenteditable]") ? "" : text(element)];
    for (let node: Node | null = element; node; node = node.parentNode) {
      if (this.keys.has(node)) parts.push(this.keys.get(node) as string);
      const [item, list = []] = this.positional.get(node) ?? [];
      if (!item) continue;
      // An item that looks like another is known only by its place, and so only while the whole list is as it was.
      const hasTwin = list.some((other) => other !== item && this.look(other) === this.look(item));
      parts.push(JSON.stringify((hasTwin ? list : [item]).map((each) => this.look(each))));
    }
    return parts.join("\n");
  }

  /** What an item shows: its text, and what the server has put in its fields, images and links. */
  private look(item: Hole): string {
    let look = this.looks.get(item);
    if (look === undefined) {
      const nodes = topNodes(item).filter((node) => !(node instanceof Comment));
      const elements = nodes.flatMap((node) => (node instanceof Element ? [node, ...node.querySelectorAll("*")] : []));
      look = JSON.stringify([nodes.map(text), elements.flatMap(shownValues)]);
      this.looks.set(item, look);
    }
    return look;
  }
}

function shownValues(element: Element): unknown[] {
  const value = namedHole(element, ".value")?.value ?? element.getAttribute("value");
  return [value, element.getAttribute("src"), element.getAttribute("href")].filter((each) => each != null);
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
