const known = new WeakMap<object, boolean>();

/** Whether instances with this prototype may hold data that cannot be read from outside. */
export function mayHavePrivateFields(prototype: object | null): boolean {
  if (!prototype) return false;
  let found = known.get(prototype);
  if (found === undefined) {
    const Class: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const text = typeof Class === "function" ? Function.prototype.toString.call(Class) : "";
    found = text.includes("#") || mayHavePrivateFields(Object.getPrototypeOf(prototype));
    known.set(prototype, found);
  }
  return found;
}
