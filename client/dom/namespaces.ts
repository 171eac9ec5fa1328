import { kindOfAttribute, writeTrusted } from "./trusted-types.ts";

const HTML = "http://www.w3.org/1999/xhtml";

/** The elements that leave HTML for a namespace of their own. */
export const ROOT_NAMESPACES: Record<string, string> = {
  svg: "http://www.w3.org/2000/svg",
  math: "http://www.w3.org/1998/Math/MathML",
};

/** The elements of SVG and MathML whose children are HTML again. */
const HOLD_HTML = ["foreignObject", "desc", "title", "mi", "mn", "mo", "ms", "mtext"];

/** The namespace that the HTML parser would give to a child of this element. */
export function namespaceIn(parent: Element): string {
  const tag = parent.localName;
  const isHtmlAnnotation = tag === "annotation-xml" && parent.getAttribute("encoding")?.includes("html");
  return isHtmlAnnotation || HOLD_HTML.includes(tag) ? HTML : `${parent.namespaceURI}`;
}

const ATTRIBUTE_NAMESPACES: Record<string, string> = {
  "xlink:": "http://www.w3.org/1999/xlink",
  "xml:": "http://www.w3.org/XML/1998/namespace",
  "xmlns:": "http://www.w3.org/2000/xmlns/",
};

/** Sets an attribute in the namespace that its prefix names, or with null removes it. */
export function setAttribute(element: Element, name: string, value: unknown): void {
  const namespace = ATTRIBUTE_NAMESPACES[`${name.split(":")[0]}:`];
  const kind = kindOfAttribute(element, name);
  const write = (text: string): void =>
    namespace ? element.setAttributeNS(namespace, name, text) : element.setAttribute(name, text);
  if (value == null) element.removeAttribute(name);
  else if (kind) writeTrusted(kind, `${value}`, write);
  else write(`${value}`);
}
