import { refusalHandlerOf } from "../../../runtime/elements/listener.ts";
import { SPREAD } from "../../../runtime/elements/template.ts";
import type { EventHandler, PageEvent } from "../../../runtime/jsx/events.ts";
import { pinForCall } from "../../../runtime/memo/stand-in.ts";
import { EVENT, LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import type { Mounted } from "../../../runtime/tree/nodes.ts";
import { isThenable } from "../../../runtime/waiting/waits.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { componentName } from "../../routing/work/component-name.ts";
import type { Work } from "../../routing/work/work.ts";
import { Account } from "../loads/account.ts";
import { Loads } from "../loads/navigation.ts";
import { markOf, NAME } from "../subjects/marks.ts";
import { handlerAt } from "../subjects/subject.ts";
import { isDisabled } from "./disabled.ts";
import { eventObject } from "./event-object.ts";
import { messageHandlers } from "./features.ts";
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
function listenerOf(view: View, frame: unknown[]): Pick<Run, "element" | "hole" | "name" | "handler"> {
  const { 1: id, 3: entry } = frame as [number, number, unknown, unknown];
  const element = view.tree.targets.find(id);
  if (!element) return { element, hole: 0, name: "", handler: undefined };
  const hole = id - element.base;
  const { kind, name: holeName } = element.template.holes[hole];
  const name = kind !== SPREAD ? holeName : typeof entry === "string" ? entry : "@click";
  return { element, hole, name, handler: name[0] === LISTENER_PREFIX && handlerAt(element, hole, name) };
}

/** What the app's `around` is told of a frame. Undefined for one that runs none of the app's code. */
export function workOf(view: View, frame: unknown[], run: Run): Work | undefined {
  if (!isUsers(frame)) return undefined;
  if (frame[0] !== EVENT) {
    const [name] = Array.isArray(frame[2]) ? frame[2] : [];
    return view.workOf("message", typeof name === "string" ? name.slice(0, MAX_NAME_LENGTH) : "");
  }
  const { element, name, handler } = listenerOf(view, frame);
  run.onRefusal = refusalHandlerOf(handler);
  return view.workOf("event", typeof handler === "function" ? eventName(name, element) : "(dropped)");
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
  if (isUsers(frame) && view.peekFeature(Loads)?.unguarded) return drop(view, run);
  if (kind === EVENT) return deliverEvent(view, frame, run, moment);
  run.name = name;
  return messageHandlers.get(name)?.(view, data);
}

/** Whether a listener names a record by a search parameter whose `load` is failing, so that the page shows another. */
function isAheadOfData(view: View, id: number, name: string): boolean {
  const loads = view.peekFeature(Loads);
  const subject = loads?.retry && view.subjects.find(id, name);
  if (!loads || !subject || subject.hearsEdits) return false;
  return [...loads.ahead.values()].some((value) => subject.reading.marks.includes(markOf(NAME, value)));
}

function drop(view: View, run: Run, replaced = false): void {
  view.call("problem", "dropped", run.number, replaced);
}

function deliverEvent(view: View, frame: unknown[], run: Run, { seen, waited }: Moment): unknown {
  const { 1: id, 2: data } = frame as [number, number, Record<string, unknown>?];
  const { element, hole, name, handler } = listenerOf(view, frame);
  if (!element || typeof handler !== "function" || isAheadOfData(view, id, name)) return drop(view, run);
  if ((name === "@click" || name === "@submit") && isDisabled(element, hole, data?.gates)) return drop(view, run);
  const subject = seen < view.link.sent || view.isAhead ? view.subjects.find(id, name) : undefined;
  if (subject && seen < (waited ? subject.doubtedAt : subject.changedAt))
    return drop(view, run, seen < subject.replacedAt);
  run.element = element;
  run.hole = hole;
  run.name = name;
  run.handler = handler;
  pinForCall(handler, element);
  // The browser sends no data for a handler that takes no event.
  if (!data && handler.length === 0 && !diagnostics.event.hasSubscribers) return handler();
  const event = eventObject(name, data ?? NO_DATA);
  return diagnostics.event.hasSubscribers ? callMeasured(view, run, event) : handler(event);
}

function callMeasured({ page: { url } }: View, { handler, element }: Run, event: PageEvent): unknown {
  const start = performance.now();
  const component = componentName(element);
  const publish = (): void =>
    diagnostics.event.publish({ type: event.type, component, url, durationMs: performance.now() - start });
  let result: unknown;
  try {
    result = (handler as EventHandler)(event);
    // A query builder runs its statement each time that it is awaited.
    if (isThenable(result)) result = Promise.resolve(result);
    return result;
  } finally {
    if (isThenable(result)) result.then(publish, publish);
    else publish();
  }
}
