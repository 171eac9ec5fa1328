import { SPREAD_NAME } from "../../runtime/protocol.ts";
import { listen } from "../events/listeners.ts";
import { touch } from "../fields/sync.ts";
import { runChunk } from "../load-chunk.ts";
import { autofocus } from "./focus.ts";
import { type Bound, type Hole, isListener, isProperty, NAMED } from "./holes.ts";
import { setAttribute } from "./namespaces.ts";

/** Attributes to which scripts add parts of their own, beside the server's. */
export const SHARED_ATTRIBUTES = ["class", "style"];

/** They change what a control may hold, and the browser may have cut its value to fit the old ones. */
const LIMITING = ["type", "min", "max", "step", "multiple"];

function rewrite(field: Element): void {
  touch(field);
  // An unedited control follows its default.
  if (field.hasAttribute("value")) setAttribute(field, "value", field.getAttribute("value"));
}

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
export function setHoleValue(hole: Hole, value: unknown, adopting?: boolean): void {
  const element = hole.element as HTMLElement;
  const name = hole.name as string;
  const previous = hole.value;
  hole.value = value;
  if (name === SPREAD_NAME || name === "disabled" || name === "href") remember(hole);
  if (name === "autofocus") autofocus.isUsed = true;
  if (name === SPREAD_NAME) {
    for (const entry of Object.entries(value as object)) setHoleValue(spreadEntry(hole, entry[0]), entry[1], adopting);
  } else if (isListener(hole)) listen(remember(hole));
  else if (isProperty(hole) || (!adopting && isDefaultValue(hole))) touch(remember(hole).element);
  else if (adopting) hole.value = element.getAttribute(name);
  else if (SHARED_ATTRIBUTES.includes(name) && element.getAttribute(name) !== (previous ?? null)) {
    runChunk("merge", element, name, previous, value);
  } else {
    setAttribute(element, name, value);
    if (LIMITING.includes(name) && element.matches("input,select")) rewrite(element);
  }
}

/** These two controls have no attribute for their default value, so it is written with the fields. */
function isDefaultValue({ name, inSpread, element }: Hole): boolean | undefined {
  return name === "value" && inSpread && element?.matches("textarea,select");
}
