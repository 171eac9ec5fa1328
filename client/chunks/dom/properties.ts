import { type ListenerHole, namedHole, optionsOf } from "../../dom/holes.ts";
import { defineChunk } from "../../loader/chunks.ts";

/** The JSON of each property that an element has been given. */
const given = new WeakMap<Element, Record<string, string>>();

function write(element: Element): void {
  const hole = namedHole(element, "@properties");
  const wanted: Record<string, unknown> = JSON.parse(optionsOf(hole).properties ?? "{}");
  const old = given.get(element) ?? {};
  const next = Object.fromEntries(Object.entries(wanted).map(([name, value]) => [name, JSON.stringify(value)]));
  given.set(element, next);
  for (const name of Object.keys({ ...old, ...next })) {
    // Never one of the DOM's own, which would take an array for markup or a URL.
    if (old[name] !== next[name] && !(name in HTMLElement.prototype)) Reflect.set(element, name, wanted[name]);
  }
}

/** Gives a custom element its arrays and objects. Before its class is there, they would hide its setters. */
function listen({ element }: ListenerHole): void {
  if (customElements.get(element.localName)) write(element);
  else void customElements.whenDefined(element.localName).then(() => write(element));
}

defineChunk("properties", { listen });
