/** How the instances of a class become data that can be saved, and come back. */
export interface ClassCodec<Instance, Data> {
  save(instance: Instance): Data;
  restore(data: Data): Instance;
}

interface Registered extends ClassCodec<object, unknown> {
  readonly name: string;
}

const byName = new Map<string, Registered>();
const byPrototype = new WeakMap<object, Registered>();

/**
 * Lets the instances of a class survive in state, channel messages and shared values. The name is stored with them, so
 * keep it when the class is renamed. Call it at the top of a module that every process of the app loads.
 *
 * @example
 * registerClass("Decimal", Decimal, { save: (amount) => amount.toString(), restore: (text) => new Decimal(text) });
 */
export function registerClass<Instance extends object, Data>(
  name: string,
  type: (abstract new (...args: never[]) => Instance) | { prototype: Instance },
  { save, restore }: ClassCodec<Instance, Data>,
): void {
  if (
    !name ||
    typeof name !== "string" ||
    !type?.prototype ||
    typeof save !== "function" ||
    typeof restore !== "function"
  ) {
    throw new TypeError("registerClass() takes a name, a class, and { save(instance), restore(data) }.");
  }
  // A hot reload registers a name again, while instances of the earlier class are still about.
  const registered: Registered = { name, save, restore };
  byName.set(name, registered);
  byPrototype.set(type.prototype, registered);
}

export function classWithPrototype(prototype: object): Registered | undefined {
  return byPrototype.get(prototype);
}

export function classNamed(name: string): Registered {
  const registered = byName.get(name);
  if (registered) return registered;
  throw new TypeError(
    `This holds an instance of ${JSON.stringify(name)}, and registerClass() has not been told of that.`,
  );
}

/** Whether it is an instance of this very class. One of a subclass may hold more than a copy would keep. */
export function isExactly<Instance>(value: object, type: { prototype: Instance }): value is object & Instance {
  return Object.getPrototypeOf(value) === type.prototype;
}
