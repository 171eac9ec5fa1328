import { parse } from "devalue";
import { ControlFlow, Refusal } from "../../runtime/control-flow.ts";
import { configure } from "../../runtime/elements/listener.ts";
import { hash } from "../../runtime/hash.ts";
import type { CustomEvent } from "../../runtime/jsx/events.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { isThenable } from "../../runtime/waiting/waits.ts";
import { marksOf } from "../live/subjects/ask-handler.ts";
import { gradeOf, NAME } from "../live/subjects/marks.ts";
import { ProtocolError } from "../live/transport/frames.ts";
import { Run } from "../live/view/run.ts";
import { View } from "../live/view/view.ts";
import { Packed } from "./props.ts";

type Callable = (...args: unknown[]) => unknown;

const MAX_ARGUMENTS = 100;

/**
 * An island may keep a function and call it later, as after a debounce. One that names another record by then is a new
 * function, and the old one calls nothing. The tag is too short to tell an id by.
 */
export function tagOf(closure: Callable, island: MountedComponent): string {
  const names = marksOf(closure, island, true).filter((mark) => gradeOf(mark) === NAME);
  return names.length ? `~${(hash(names.join()) >>> 20).toString(36)}` : "";
}

/** Arguments that share parts or have holes can be far larger than their text. */
function weigh(value: unknown, room: { left: number }, depth: number): void {
  room.left -= Array.isArray(value) ? value.length + 1 : 1;
  if (room.left < 0 || depth < 0) throw new RangeError("Too large");
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  for (const part of parts) weigh(part, room, depth - 1);
}

function argumentsOf(text: unknown, { site: { settings } }: View): unknown[] {
  try {
    const args = parse(text as string);
    weigh(args, { left: settings.maxFrameBytes }, settings.maxFrameDepth);
    if (Array.isArray(args) && args.length <= MAX_ARGUMENTS) return args;
  } catch {
    // Refused below.
  }
  throw new ProtocolError("Malformed frame: the arguments of an island's call, or see maxFrameBytes and maxFrameDepth");
}

/** The listener by which an island calls a closure, and gets its result. */
export function listenerFor(
  closure: Callable,
  name: string,
  island: MountedComponent,
): (event: CustomEvent) => unknown {
  function call({ detail }: CustomEvent): unknown {
    const view = island.tree.host;
    if (!(view instanceof View)) return undefined;
    const number = Run.current(view)?.number;
    function answer(result: unknown): void {
      try {
        (view as View).call(
          "islands",
          number,
          new Packed(result, `The result of ${name.replace(/^\.|~\w+$/g, "")}()`).text,
        );
      } catch (error) {
        // The closure has done its work, so the user is told of no failure.
        view.report(error, "render", island);
      }
    }
    function fail(error: unknown): never {
      if (error instanceof ControlFlow && !(error instanceof Refusal)) answer(undefined);
      throw error;
    }
    try {
      const result = closure(...argumentsOf(detail, view));
      return isThenable(result) ? result.then(answer, fail) : answer(result);
    } catch (error) {
      return fail(error);
    }
  }
  return configure(call, { bare: false }, closure);
}
