import { CLOSE, FIRST_TEMPLATE, OPEN_SLOT, type TemplateTree } from "../runtime/protocol.ts";
import { setAttribute } from "./set-attribute.ts";

/** Where a hole is: child indexes from the root, its name ("" for content, none for a slot), and a fixed listener. */
export type Spot = [path: number[], name?: string, listener?: unknown];

type Prepared = [root: Element, spots: Spot[]];

/** This connection's templates, each with the DOM made from it so far, by namespace. */
export const templates: [TemplateTree, Record<string, Prepared>][] = [];

const HTML = "http://www.w3.org/1999/xhtml";
const FOREIGN: Record<string, string> = {
  svg: "http://www.w3.org/2000/svg",
  math: "http://www.w3.org/1998/Math/MathML",
};

// Here images do not load and custom elements do not start.
const inert = document.implementation.createHTMLDocument();

/** The namespace that the HTML parser would give to a child of this element. */
function namespaceIn(parent: Element): string {
  // The last is MathML's <annotation-xml>, if its encoding is HTML or XHTML.
  const holdsHtml = /^(foreignObject|desc|title|m[inos]|mtext) |^anno.*html/;
  return holdsHtml.test(`${parent.localName} ${parent.getAttribute("encoding")}`)
    ? HTML
    : (parent.namespaceURI as string);
}

export function prepared(number: number, parent: Element): Prepared {
  const [tree, byNamespace] = templates[number - FIRST_TEMPLATE];
  const outer = namespaceIn(parent);
  if (!byNamespace[outer]) {
    const spots: Spot[] = [];
    byNamespace[outer] = [build(tree, outer, [], spots), spots];
  }
  return byNamespace[outer];
}

function build([tag, attributes, ...children]: TemplateTree, outer: string, path: number[], spots: Spot[]): Element {
  const element = inert.createElementNS(FOREIGN[tag] ?? outer, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") setAttribute(element, name, value);
    else spots.push([path, name, value]);
  }
  for (const child of children) {
    const childPath = [...path, element.childNodes.length];
    if (child) element.append(typeof child === "string" ? child : build(child, namespaceIn(element), childPath, spots));
    else if (children.length < 2) spots.push([path, ""]);
    else {
      spots.push([childPath]);
      element.append(inert.createComment(OPEN_SLOT), inert.createComment(CLOSE));
    }
  }
  return element;
}
