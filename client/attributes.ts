import { SPREAD_NAME } from "../runtime/protocol.ts";
import { listen } from "./events.ts";
import { feature } from "./features.ts";
import { touch } from "./fields.ts";
import { type Bound, type Hole, NAMED } from "./holes.ts";
import { setAttribute } from "./set-attribute.ts";

function remember(hole: Hole): Hole {
  const element = hole.element as Bound;
  element[NAMED] ??= Object.create(null) as Record<string, Hole>;
  element[NAMED][hole.name as string] = hole;
  return hole;
}

export function spreadEntry({ id, element }: Hole, name: string): Hole {
  return (element as Bound)[NAMED]?.[name] ?? remember({ id, element, name, inSpread: true });
}

/** Gives an attribute, property, listener or spread its value. With `adopting`, the HTML has its attributes already. */
export function setValue(hole: Hole, value: unknown, adopting?: boolean): void {
  const element = hole.element as HTMLElement;
  const name = hole.name as string;
  const previous = hole.value;
  hole.value = value;
  if (name === SPREAD_NAME) {
    for (const entry of Object.entries(value as object)) setValue(spreadEntry(hole, entry[0]), entry[1], adopting);
  } else if (name[0] === "@") listen(remember(hole));
  else if (name[0] === "." || (name === "value" && inSpread(hole, "textarea,select") && !adopting)) {
    touch(remember(hole).element);
  } else if (adopting) hole.value = element.getAttribute(name);
  else if ((name === "class" || name === "style") && element.getAttribute(name) !== (previous ?? null)) {
    feature("merge", element, name, previous, value);
  } else setAttribute(element, name, value);
}

function inSpread(hole: Hole, tags: string): boolean | undefined {
  return hole.inSpread && hole.element?.matches(tags);
}
