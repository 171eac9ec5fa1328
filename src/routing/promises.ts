import { ControlFlow } from "../../runtime/control-flow.ts";
import { follow } from "../../runtime/suspense/use.ts";
import { isPlainObject } from "../foundation/plain-object.ts";

const MAX_DEPTH = 3;
/** A render that asks for a failed promise reports it. One that none has asked for after this long is reported here. */
const UNUSED_MS = 1000;

/** Follows the promises among what a `load` has returned, which may settle before any component asks for them. */
export function followPromises(data: unknown, report: (error: unknown) => void, depth = 0): void {
  if (data instanceof Promise) {
    const outcome = follow(data);
    data.catch((error) => {
      if (!(error instanceof ControlFlow)) setTimeout(() => outcome.isUsed || report(error), UNUSED_MS).unref();
    });
  } else if (depth < MAX_DEPTH && isPlainObject(data)) {
    // By descriptors, so that no getter runs.
    for (const key in data) followPromises(Object.getOwnPropertyDescriptor(data, key)?.value, report, depth + 1);
  } else if (Array.isArray(data) && data[0] instanceof Promise)
    for (const item of data) followPromises(item, report, MAX_DEPTH);
}
