import { type Hole, namedHole, optionsOf } from "../../dom/holes.ts";

/** The JSON of each property that an element has been given. */
const given = new WeakMap<Element, Record<string, string>>();

function write(element: Element): void {
  const hole = namedHole(element, "@properties");
  const wanted: Record<string, unknown> = JSON.parse(hole?.value ? (optionsOf(hole).properties as string) : "{}");
  const old = given.get(element) ?? {};
  const next = Object.fromEntries(Object.entries(wanted).map(([name, value]) => [name, JSON.stringify(value)]));
  given.set(element, next);
  for (const name of Object.keys({ ...old, ...next })) {
    // Never one of the DOM's own, which would take an array for markup or a URL.
    if (old[name] !== next[name] && !(name in HTMLElement.prototype)) Reflect.set(element, name, wanted[name]);
  }
}

/** Gives a custom element its arrays and objects. Before its class is there, they would hide its setters. */
export default function properties({ element }: Hole): void {
  const own = element as Element;
  if (customElements.get(own.localName)) write(own);
  else void customElements.whenDefined(own.localName).then(() => write(own));
}
