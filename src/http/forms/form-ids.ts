import { hash } from "../../../runtime/hash.ts";
import { COMPONENT, ELEMENT, type MountedElement, walk } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { View } from "../../live/view/view.ts";
import { ownerDigest } from "./form-owner.ts";

/**
 * The forms that have an `onSubmit`, each with a name that another render of the page gives to the same form: from the
 * components and keys above it, and its handler's source, which tells a login form from the logout form in its place.
 */
export function namedForms(tree: Tree): Map<MountedElement, string> {
  const paths = new Paths();
  const forms = new Map<MountedElement, string>();
  walk(tree.root, (node) => {
    if (node.kind === COMPONENT) paths.of(node);
    const handler = node.kind === ELEMENT && node.template.tag === "form" && node.attributesAt(0)["@submit"];
    if (!handler) return;
    const path = paths.of(node, `form ${hash(Function.prototype.toString.call(handler))}`);
    forms.set(node as MountedElement, hash(path).toString(36) + hash(path, 1).toString(36));
  });
  return forms;
}

/** The value of each form's hidden field: `name.state.owner`, without the empty parts at its end. A page with no form pays nothing. */
export function formIds(view: View, state: string | undefined): (form: MountedElement) => string {
  let forms: Map<MountedElement, string> | undefined;
  let owner: string | undefined;
  return (form) => {
    forms ??= namedForms(view.tree);
    owner ??= ownerDigest(view);
    if (owner) return `${forms.get(form)}.${state ?? ""}.${owner}`;
    return state ? `${forms.get(form)}.${state}` : (forms.get(form) as string);
  };
}
