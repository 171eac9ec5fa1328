const throughPrototype: ProxyHandler<Node> = {
  get(node, name) {
    const value = Reflect.get(Object.getPrototypeOf(node), name, node);
    return typeof value === "function" ? value.bind(node) : value;
  },
  set: (node, name, value) => Reflect.set(Object.getPrototypeOf(node), name, value, node),
};

/**
 * A form's fields shadow its properties by name, and a document's forms and images shadow the document's. The build puts
 * this around the object of every such property: see ../build/shadowing.ts.
 */
export function unshadowed<Value>(value: Value): Value {
  return value instanceof HTMLFormElement || value === document
    ? new Proxy<Value & Node>(Object(value), throughPrototype)
    : value;
}

export const unshadowedDocument: Document = unshadowed(document);
