import type { Attributes } from "../elements/attributes.ts";
import { attributeValue } from "../elements/attributes.ts";
import { ATTRIBUTE, childrenOf, kindOfEntry, SPREAD } from "../elements/template.ts";
import type { TemplateTree } from "../protocol.ts";
import type { Mounted, MountedElement } from "./nodes.ts";
import { COMPONENT, ELEMENT, FOLD, ITEMS } from "./nodes.ts";

type Visitor = (tag: string, attribute: (name: string) => unknown, isDisabled: boolean) => void;

/** Whether the hole with this index is a `disabled` that is set, or a spread that has one. */
export function disablesTag({ template, values }: MountedElement, hole: number): boolean {
  const { kind, name } = template.holes[hole];
  return kind === SPREAD ? "disabled" in (values[hole] as Attributes) : name === "disabled" && !!values[hole];
}

/** Visits every tag at and below a node, static ones too. What is inside a disabled tag counts as disabled. */
export function visitTags(node: Mounted | undefined, visit: Visitor, inDisabled = false): void {
  if (node?.kind === COMPONENT) visitTags(node.child, visit, inDisabled);
  else if (node?.kind === FOLD) visitTags(node.copy(), visit, inDisabled);
  else if (node?.kind === ITEMS) for (const item of node.items) visitTags(item, visit, inDisabled);
  if (node?.kind !== ELEMENT) return;
  const { values } = node;
  let hole = 0;
  function visitTree(tree: TemplateTree, outerDisabled: boolean): void {
    const attributes: Attributes = {};
    for (const [name, value] of Object.entries(tree[1])) {
      const kind = kindOfEntry(name, value);
      if (kind === undefined) attributes[name] = value;
      else if (kind === SPREAD) Object.assign(attributes, values[hole++]);
      else attributes[name] = kind === ATTRIBUTE ? attributeValue(name, values[hole++]) : values[hole++];
    }
    const isDisabled = outerDisabled || attributes.disabled != null;
    visit(tree[0], (name) => attributes[name], isDisabled);
    for (const child of childrenOf(tree)) {
      if (child === 0) {
        visitTags((node as MountedElement).childAt(hole), visit, isDisabled);
        hole++;
      } else if (typeof child !== "string") visitTree(child, isDisabled);
    }
  }
  visitTree(node.template.tree, inDisabled);
}
