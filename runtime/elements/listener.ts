import type { EventHandler } from "../jsx/events.ts";
import { BARE, type Listener, type ListenerOptions, PLAIN } from "../protocol.ts";

/** How the browser treats an event before it sends it. */
export interface EventOptions {
  /** Send only the last event of a burst, this many milliseconds after it. */
  debounce?: number;
  /** Send at most one event in this many milliseconds, and always the last. */
  throttle?: number;
  /** Only these keys count: `"Enter"`, `"Ctrl+s"`, or `"Mod+k"` for Ctrl or Command. Other modifiers must be up. */
  keys?: readonly string[];
  /** Call `preventDefault()`. */
  prevent?: boolean;
  /** Call `stopPropagation()`. */
  stop?: boolean;
  /** Send only the first event. */
  once?: boolean;
  /** Ignore further events until the handler has ended. */
  lock?: boolean;
}

const OPTIONS = Symbol("options");

type Options = ListenerOptions & { [ON_REFUSAL]?: RefusalHandler };

type Configured = EventHandler<never> & { [OPTIONS]?: Options };

/** On a function of Pagewire's own: the app's function that it passes events on to, if any. */
export const FORWARDS_TO: unique symbol = Symbol("forwardsTo");

/** Says that `wrapper` acts on no record but by calling `inner`. Recovery asks that one what an event is about. */
export function forwarding<Wrapper extends object>(inner: unknown, wrapper: Wrapper): Wrapper {
  (wrapper as { [FORWARDS_TO]?: unknown })[FORWARDS_TO] = inner;
  const action = actionOf(inner);
  if (action) (wrapper as Configured)[OPTIONS] = { action, lock: true };
  return wrapper;
}

/** The number of the action that a handler is, or passes its events on to. */
export function actionOf(handler: unknown): number | undefined {
  return (handler as Configured | undefined)?.[OPTIONS]?.action;
}

/** Gives a function of Pagewire's own these options, and says that it calls `inner`. */
export function configure<Handler extends object>(handler: Handler, options: ListenerOptions, inner: unknown): Handler {
  const inherited = (inner as Configured)[OPTIONS] ?? (takesNoEvent(inner as Configured) ? { bare: true } : {});
  return Object.assign(handler, { [OPTIONS]: { ...inherited, ...options }, [FORWARDS_TO]: inner });
}

/** Among a listener's options, and never sent: shows a refusal in its form, and says whether the page has a place for it. */
export const ON_REFUSAL: unique symbol = Symbol("onRefusal");

type RefusalHandler = (message: string, posted?: FormData) => boolean;

export function refusalHandlerOf(handler: unknown): RefusalHandler | undefined {
  return (handler as Configured | undefined)?.[OPTIONS]?.[ON_REFUSAL];
}

const OPTION_NAMES = ["debounce", "throttle", "keys", "prevent", "stop", "once", "lock"];

/**
 * Gives a handler options that the browser applies. With no handler, nothing is sent.
 *
 * @example
 * <input onInput={on({ debounce: 200 }, (event) => search(event.value))} />
 * <div onDragOver={on({ prevent: true })} />
 */
export function on<Event>(options: EventOptions, handler?: EventHandler<Event>): EventHandler<Event> {
  const defined = Object.entries(options).filter(([name, value]) => {
    if (!OPTION_NAMES.includes(name)) {
      throw new TypeError(`on() has no option "${name}". It has ${OPTION_NAMES.join(", ")}.`);
    }
    return value !== undefined;
  });
  const keys = options.keys && { keys: options.keys.flatMap(chordsOf) };
  return withOptions(
    { ...Object.fromEntries(defined), ...keys, ...(!handler && { local: true }) },
    handler ?? (() => {}),
  );
}

/** Every key press that a name such as "Mod+k" stands for: Ctrl, Meta, Alt and Shift as digits, then the key. */
function chordsOf(name: string): string[] {
  const modifiers = name.toLowerCase().split(/\+(?=.)/);
  const key = (modifiers.pop() as string).replace(/^space$/, " ");
  const unknown = modifiers.find((modifier) => !["ctrl", "meta", "mod", "alt", "shift"].includes(modifier));
  if (unknown !== undefined) {
    throw new TypeError(`The key "${name}" has an unknown modifier. There are Ctrl, Meta, Mod, Alt and Shift.`);
  }
  const held = (modifier: string): string => (modifiers.includes(modifier) ? "1" : "0");
  const commands = modifiers.includes("mod") ? ["10", "01"] : [held("ctrl") + held("meta")];
  // A sign such as "?" needs Shift on some keyboards and not on others.
  const shifts = /^[^\p{L} ]$/u.test(key) && !modifiers.includes("shift") ? ["0", "1"] : [held("shift")];
  return commands.flatMap((command) => shifts.map((shift) => command + held("alt") + shift + key));
}

/** A copy of `handler` with these options on top of those it has. */
export function withOptions<Event>(options: Options, handler: EventHandler<Event>): EventHandler<Event> {
  return configure((event: Event) => handler(event), options, handler);
}

/** What the browser needs to know about an event prop; null if it is no handler. */
export function listenerOf(handler: unknown): Listener | null {
  if (typeof handler !== "function") return null;
  return (handler as Configured)[OPTIONS] ?? (takesNoEvent(handler as Configured) ? BARE : PLAIN);
}

/** A listener that sends its event serves a handler that takes none, so the usual closure needs only one look. */
export function needsNewListener(old: unknown, handler: unknown): boolean {
  const next = listenerOf(handler);
  if (next === BARE) return typeof old !== "function" || (old as Configured)[OPTIONS] !== undefined;
  const previous = listenerOf(old);
  return previous !== next && (typeof previous !== "object" || JSON.stringify(previous) !== JSON.stringify(next));
}

export function hasOptions(handler: object): boolean {
  return (handler as Configured)[OPTIONS] !== undefined;
}

/** On the function that a component gets in place of a handler under `memo: true`: the newest such handler. */
export const STANDS_FOR: unique symbol = Symbol("standsFor");

/** The app's own function behind any of Pagewire's. */
export function innermost(handler: unknown): unknown {
  if (typeof handler !== "function") return handler;
  if (STANDS_FOR in handler) return innermost(handler[STANDS_FOR]);
  return FORWARDS_TO in handler ? innermost(handler[FORWARDS_TO]) : handler;
}

const NO_PARAMETERS = /^(?:async\s*)?(?:\(\)|function\s*[\w$]*\s*\(\)(?![\s\S]*(?:arguments|\[native code])))/;

function takesNoEvent(handler: EventHandler<never>): boolean {
  // `length` is also 0 for rest and default parameters, which do read the event.
  const text = handler.toString();
  return text[0] === "(" ? text[1] === ")" : NO_PARAMETERS.test(text);
}
