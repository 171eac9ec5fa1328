import { closureInHole } from "../../../runtime/elements/closure.ts";
import { refusalHandlerOf } from "../../../runtime/elements/listener.ts";
import { FIXED_LISTENER, SPREAD } from "../../../runtime/elements/template.ts";
import type { EventHandler, PageEvent } from "../../../runtime/jsx/events.ts";
import { EVENT, LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import type { Mounted } from "../../../runtime/tree/nodes.ts";
import { isThenable } from "../../../runtime/waiting/waits.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { componentName } from "../../routing/work/component-name.ts";
import type { Work } from "../../routing/work/work.ts";
import { handlerAt, hearsEdits, type Listener } from "../events/listeners.ts";
import { isObject, isOutward, leavesOf } from "../events/read.ts";
import { Account } from "../session/account.ts";
import { Navigation } from "../navigation/navigation.ts";
import { isDisabled } from "../events/disabled.ts";
import { eventObject } from "../events/event-object.ts";
import { messageHandlers } from "./feature.ts";
import type { Run } from "./run.ts";
import type { View } from "./view.ts";

const NO_DATA = {};

/** The name of a message is the browser's word. */
const MAX_NAME_LENGTH = 200;

/** When the browser made an event. */
interface Moment {
  /** How many patches the page showed. */
  seen: number;
  /** It has waited for a connection since. */
  waited: boolean;
}

/** Takes the moment off the end of a frame. One that has none is about the page as it is. */
function takeMoment(frame: unknown[]): Moment {
  const fixedLength = frame[0] === EVENT ? 2 : 3;
  if (frame.length === fixedLength || typeof frame.at(-1) !== "number") return { seen: Infinity, waited: false };
  const packed = frame.pop() as number;
  return { seen: Math.floor(packed / 2), waited: packed % 2 === 1 };
}

/** Any other frame is Pagewire's own, and does nothing in the user's name. */
function isUsers([kind, name]: unknown[]): boolean {
  return kind === EVENT || name === "message";
}

/** The listener that an event's frame names, if it is still there. */
function listenerOf(view: View, frame: unknown[]): Listener | undefined {
  const { 1: id, 3: entry } = frame as [number, number, unknown, unknown];
  const element = view.tree.targets.find(id);
  if (!element) return undefined;
  const hole = id - element.base;
  const { kind, name: holeName } = element.template.holes[hole];
  const name = kind !== SPREAD ? holeName : typeof entry === "string" ? entry : "@click";
  const listener = { element, hole, name };
  const handler = name[0] === LISTENER_PREFIX && handlerAt(listener);
  return typeof handler === "function" || (kind === FIXED_LISTENER && handler) ? listener : undefined;
}

/** What the app's `around` is told of a frame. Undefined for one that runs none of the app's code. */
export function workOf(view: View, frame: unknown[], run: Run): Work | undefined {
  if (!isUsers(frame)) return undefined;
  if (frame[0] !== EVENT) {
    const [name] = Array.isArray(frame[2]) ? frame[2] : [];
    return view.workOf("message", typeof name === "string" ? name.slice(0, MAX_NAME_LENGTH) : "");
  }
  const listener = listenerOf(view, frame);
  run.onRefusal = listener && refusalHandlerOf(handlerAt(listener));
  return view.workOf("event", listener ? eventName(listener.name, listener.element) : "(dropped)");
}

export function eventName(listener: string, element: Mounted | undefined): string {
  return `${listener.slice(LISTENER_PREFIX.length)} in ${componentName(element)}`;
}

/** Hands an event to its handler, or a message to its feature, unless it would act on something that the user has not seen. */
export function deliver(view: View, frame: unknown[], run: Run): unknown {
  const moment = takeMoment(frame);
  run.seen = moment.seen;
  const isOthers = view.peekFeature(Account)?.disowns(moment.seen, moment.waited);
  const [kind, name, data] = frame as [number, string, unknown];
  if (isUsers(frame) && isOthers) return view.call("problem", "disowned", run.number);
  if (isUsers(frame) && view.peekFeature(Navigation)?.unguarded) return drop(view, run);
  if (kind === EVENT) return deliverEvent(view, frame, run, moment.waited);
  return messageHandlers.get(name)?.(view, data);
}

/** Whether a listener names a record by a search parameter whose `load` is failing, so that the page shows another. */
function isAheadOfData(view: View, listener: Listener): boolean {
  const loads = view.peekFeature(Navigation);
  if (!loads?.retry || !loads.ahead.size || hearsEdits(listener.name)) return false;
  const ahead = [...loads.ahead.values()];
  const handler = closureInHole(handlerAt(listener));
  return (handler ? leavesOf(handler) : []).some(
    ({ value, use, closure }) => !isObject(value) && ahead.includes(String(value)) && isOutward(closure, use),
  );
}

function drop(view: View, run: Run, replaced = false): void {
  view.call("problem", "dropped", run.number, replaced);
}

function deliverEvent(view: View, frame: unknown[], run: Run, waited: boolean): unknown {
  const data = frame[2] as Record<string, unknown> | undefined;
  const listener = listenerOf(view, frame);
  const shown = typeof data?.shown === "number" ? Math.max(data.shown, run.seen) : run.seen;
  const isRepeat = view.inbox.lastTarget === frame[1];
  view.inbox.lastTarget = frame[1];
  const isPress = listener?.name === "@click" || listener?.name === "@submit";
  if (
    !listener ||
    isAheadOfData(view, listener) ||
    (isPress && isDisabled(listener.element, listener.hole, data?.gates))
  ) {
    if (!isRepeat) view.handlers.noteMissed(listener, shown);
    return drop(view, run);
  }
  const handler = view.handlers.pick(listener, {
    shown,
    typedAt: run.seen,
    waited,
    followsDrop: data?.followsDrop === true,
  });
  if (typeof handler !== "function") return drop(view, run, handler === "replaced");
  const { name } = listener;
  run.listener = listener;
  run.handler = handlerAt(listener);
  // The browser sends no data for a handler that takes no event.
  if (!data && handler.length === 0 && !diagnostics.event.hasSubscribers) return handler();
  const event = eventObject(name, data ?? NO_DATA);
  return diagnostics.event.hasSubscribers ? callMeasured(view, run, handler as EventHandler, event) : handler(event);
}

function callMeasured({ page: { url } }: View, { listener }: Run, handler: EventHandler, event: PageEvent): unknown {
  const start = performance.now();
  const component = componentName(listener?.element);
  const publish = (): void =>
    diagnostics.event.publish({ type: event.type, component, url, durationMs: performance.now() - start });
  let result: unknown;
  try {
    result = handler(event);
    // A query builder runs its statement each time that it is awaited.
    if (isThenable(result)) result = Promise.resolve(result);
    return result;
  } finally {
    if (isThenable(result)) result.then(publish, publish);
    else publish();
  }
}
