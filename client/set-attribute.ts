const NAMESPACES: Record<string, string> = {
  "xlink:": "http://www.w3.org/1999/xlink",
  "xml:": "http://www.w3.org/XML/1998/namespace",
  "xmlns:": "http://www.w3.org/2000/xmlns/",
};

export function setAttribute(element: Element, name: string, value: unknown): void {
  const namespace = NAMESPACES[`${name.split(":")[0]}:`];
  if (value == null) element.removeAttribute(name);
  else if (namespace) element.setAttributeNS(namespace, name, value as string);
  else element.setAttribute(name, value as string);
}
