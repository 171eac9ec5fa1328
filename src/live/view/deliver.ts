import { SPREAD } from "../../../runtime/elements/template.ts";
import type { EventHandler, PageEvent } from "../../../runtime/jsx/events.ts";
import { EVENT, LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import { nameOf, ownerOf } from "../../../runtime/tree/nodes.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { Account } from "../loads/account.ts";
import { handlerAt } from "../subjects/subject.ts";
import { eventObject } from "./event-object.ts";
import { messageHandlers } from "./features.ts";
import type { Run } from "./run.ts";
import type { View } from "./view.ts";

const NO_DATA = {};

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

/** Hands an event to its handler, or a message to its feature, unless it would act on something that the user has not seen. */
export function deliver(view: View, frame: unknown[], run: Run): unknown {
  const moment = takeMoment(frame);
  const isOthers = view.peekFeature(Account)?.disowns(moment.seen, moment.waited);
  if (frame[0] === EVENT) return isOthers ? drop(view, run) : deliverEvent(view, frame, run, moment);
  const [, name, data] = frame as [number, string, unknown];
  run.name = name;
  // The others are Pagewire's own, and do nothing in the user's name.
  return isOthers && name === "message" ? drop(view, run) : messageHandlers.get(name)?.(view, data);
}

function drop(view: View, run: Run, replaced = false): void {
  view.call("problem", "dropped", run.number, replaced);
}

function deliverEvent(view: View, frame: unknown[], run: Run, { seen, waited }: Moment): unknown {
  const { 1: id, 2: data, 3: entry } = frame as [number, number, Record<string, unknown>?, string?];
  const element = view.tree.targets.find(id);
  if (!element) return drop(view, run);
  const hole = id - element.base;
  const { kind, name: holeName } = element.template.holes[hole];
  const name = kind === SPREAD ? (entry ?? "@click") : holeName;
  const handler = name[0] === LISTENER_PREFIX && handlerAt(element, hole, name);
  if (typeof handler !== "function") return drop(view, run);
  const subject = seen < view.link.sent ? view.subjects.find(id, name) : undefined;
  if (subject && seen < (waited ? subject.doubtedAt : subject.changedAt))
    return drop(view, run, seen < subject.replacedAt);
  run.element = element;
  run.hole = hole;
  run.name = name;
  run.handler = handler;
  // The browser sends no data for a handler that takes no event.
  if (!data && handler.length === 0 && !diagnostics.event.hasSubscribers) return handler();
  const event = eventObject(name, data ?? NO_DATA);
  return diagnostics.event.hasSubscribers ? callMeasured(view, run, event) : handler(event);
}

function callMeasured({ page: { url } }: View, { handler, element }: Run, event: PageEvent): unknown {
  const start = performance.now();
  const component = nameOf(ownerOf(element));
  const publish = (): void =>
    diagnostics.event.publish({ type: event.type, component, url, durationMs: performance.now() - start });
  let result: unknown;
  try {
    result = (handler as EventHandler)(event);
    return result;
  } finally {
    if (isThenable(result)) result.then(publish, publish);
    else publish();
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
