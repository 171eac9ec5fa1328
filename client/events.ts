import { BARE, EVENT, type ListenerOptions } from "../runtime/protocol.ts";
import { dataOf, STREAMING } from "./event-data.ts";
import { feature } from "./features.ts";
import { groupOf, hasEdits, keepChoice, recentEdits, syncFields, touch, typing, unsentEdits } from "./fields.ts";
import { type Hole, namedHole } from "./holes.ts";
import { enqueue, finish, settle } from "./outbox.ts";
import { isWaiting, type Outgoing, outbox } from "./outgoing.ts";

interface ListenerHole extends Hole {
  used?: boolean;
  /** When a throttled listener may send again. */
  freeAt?: number;
  delayed?: Outgoing;
}

const delegated = new Set<string>();

/** Makes sure that the events of a listener hole are heard. */
export function listen(hole: Hole): void {
  const name = hole.name as string;
  const [, scope, type] = name.match(/^@(?:(window|document|outside):)?(.*)/) as string[];
  if ((hole.value as ListenerOptions | null)?.commands) feature("commands");
  if (type === "visible") feature(type, hole);
  if (type === "uploads") feature(type, hole.element);
  if (scope) feature("distant", hole);
  if (delegated.has(name)) return;
  delegated.add(name);
  if (scope) {
    // Heard here, so that nothing is missed while the chunk loads. A click outside counts even where it is stopped.
    const source = scope === "window" ? window : document;
    source.addEventListener(type, (event) => feature("distant", name, event), {
      capture: scope === "outside",
      passive: false,
    });
  } else {
    // An event that bubbles is heard last, so that a script can stop it. One that does not can only be captured.
    document.addEventListener(type, (event) => event.bubbles || dispatch(event), { capture: true, passive: false });
    document.addEventListener(type, dispatch, { passive: false });
  }
}

/** Sends an event to each listener on its way. */
export function dispatch(event: Event): void {
  let node = event.target as Node | null;
  while (node && !fire(namedHole(node, `@${event.type}`), event) && event.bubbles) node = above(node);
}

/** A form's fields shadow its properties by name. */
function above(node: Node): Node | null {
  return Reflect.get(document.documentElement, "parentNode", node);
}

/** A key press as the server spells the `keys` option: Ctrl, Meta, Alt and Shift as digits, then the key. */
function chordOf({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): string {
  return [+ctrlKey, +metaKey, +altKey, +shiftKey, key].join("").toLowerCase();
}

/** Returns whether the listener stopped the event. */
export function fire(hole: ListenerHole | undefined, event: Event): boolean | undefined {
  if (!hole?.value) return;
  // The two listeners that are numbers have none of the options.
  const { keys, prevent, stop, once, lock, commands, local } = hole.value as ListenerOptions;
  const { type, key, isComposing } = event as KeyboardEvent;
  const element = hole.element as Element;
  const submits = type === "submit";
  const open = namedHole(element, ".open")?.value;
  // The event that follows the server's own change would come back late, and undo a newer one.
  const echoes =
    /^(toggle|close)$/.test(type) &&
    !hasEdits(element) &&
    open != null &&
    !open !== (element as HTMLDialogElement).open;
  if (echoes || (key && isComposing) || (keys && !keys.includes(chordOf(event as KeyboardEvent)))) return;
  const method = ((event as SubmitEvent).submitter as HTMLButtonElement)?.formMethod || element.getAttribute("method");
  if (prevent || (submits && method !== "dialog")) event.preventDefault();
  if (stop) event.stopPropagation();
  if ((once && hole.used) || ((lock ?? submits) && isWaiting((other) => other.hole === hole))) {
    if (type === "change") {
      // No event will carry this edit, so the control goes back to the server's value.
      for (const field of groupOf(event.target as Element)) if (unsentEdits.delete(field)) touch(field);
      syncFields();
    }
    return stop;
  }
  hole.used = true;
  if (commands) feature("commands", commands, element);
  if (!local) schedule(hole, outgoingOf(hole, event), event);
  return stop;
}

/** Reads an event, and takes over the protection of the edits that it carries. */
function outgoingOf(hole: Hole, event: Event): Outgoing {
  const { bare, keys } = hole.value as ListenerOptions;
  const { type, key } = event as KeyboardEvent;
  const element = hole.element as Element;
  const submits = type === "submit";
  const target = event.target instanceof Element ? event.target : document.documentElement;
  const control = (!submits && target.closest("input,select,textarea,button")) || target;
  const data = bare || hole.value === BARE ? undefined : dataOf(event, control, element);
  const frame =
    hole.inSpread && hole.name !== "@click"
      ? [EVENT, hole.id, data, hole.name]
      : data
        ? [EVENT, hole.id, data]
        : [EVENT, hole.id];
  const fields = submits
    ? [...document.querySelectorAll("input,select,textarea")].filter(
        (field) => (field as HTMLInputElement).form === target,
      )
    : STREAMING.test(type)
      ? []
      : groupOf(control);
  const outgoing: Outgoing = { frame, hole, type, fields, delayed: true };
  // An ancestor that hears every key is not there to take the text.
  const commits = submits || (key === "Enter" && (keys || element === control));
  const changes =
    /^(input|change|toggle|close|volumechange)$/.test(type) ||
    (type === "click" && /^(checkbox|radio)$/.test((control as HTMLInputElement).type));
  for (const field of fields) {
    const carriesEdit = (changes || commits || /^(blur|focusout)$/.test(type)) && unsentEdits.delete(field);
    if (changes || carriesEdit) {
      outgoing.edits = true;
      touch(field, true);
    }
  }
  if (commits && fields.includes(typing.field as Element)) {
    outgoing.typedIn = typing.field as HTMLInputElement;
    outgoing.text = outgoing.typedIn.value;
  }
  return outgoing;
}

/** Sends an event now, or when its debounce or throttle allows. */
function schedule(hole: ListenerHole, outgoing: Outgoing, event: Event): void {
  const { debounce, throttle, keys } = hole.value as ListenerOptions;
  const { type, key } = event as KeyboardEvent;
  if (keys || /^(submit|reset|click|change|blur|focusout|Enter|Escape)$/.test(key ?? type)) sendDelayed(hole);
  const last = hole.delayed;
  // A listener on an ancestor hears many fields, and an edit of one says nothing of another.
  if (last?.delayed) (last.edits && last.fields?.[0] !== outgoing.fields?.[0] ? enqueue : finish)(last);
  hole.element?.setAttribute("data-pending", "");
  const wait = debounce ?? (hole.freeAt ?? 0) - event.timeStamp;
  const send = (): void => {
    if (!outgoing.delayed || !outbox.has(outgoing)) return;
    if (throttle) hole.freeAt = performance.now() + throttle;
    enqueue(outgoing);
  };
  outbox.add(outgoing);
  hole.delayed = outgoing;
  if (wait > 0) setTimeout(send, wait);
  else send();
}

/** What the user did earlier reaches the server earlier, debounced or not. */
export function sendDelayed(except?: Hole): void {
  for (const outgoing of [...outbox]) if (outgoing.delayed && outgoing.hole !== except) enqueue(outgoing);
}

/** Notes an edit, before any listener hears of it. */
export function noteEdit(event: Event): void {
  const field = event.target as Element;
  typing.field = field;
  recentEdits.add(field);
  keepChoice(field);
  for (let node: Node | null = field; node; node = above(node)) {
    const names = node === field ? ["@input", "@change", "@blur"] : ["@input", "@change"];
    if (names.some((name) => namedHole(node, name)?.value)) for (const each of groupOf(field)) unsentEdits.add(each);
  }
}

export function watchFields(): void {
  addEventListener("input", noteEdit, true);
  addEventListener("compositionstart", ({ target }) => {
    typing.composing = true;
    typing.field = target as Element;
  });
  addEventListener("compositionend", () => {
    typing.composing = false;
    // Some browsers fire the composition's last input event after this one.
    setTimeout(settle);
  });
  addEventListener("focusout", ({ target }) => {
    // Typing that ends on the text it began with fires no change event.
    const { value, defaultValue } = target as HTMLInputElement;
    if (value === defaultValue && unsentEdits.delete(target as Element)) syncFields();
  });
}
