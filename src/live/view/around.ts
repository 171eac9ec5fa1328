import { refusalHandlerOf } from "../../../runtime/elements/listener.ts";
import { EVENT, LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import { componentName } from "../../routing/work/component-name.ts";
import { followsWork, type Work } from "../../routing/work/work.ts";
import { handlerAt, type Listener } from "../events/listeners.ts";
import { isFromUser, type Message } from "../wire/frames.ts";
import { listenerOf } from "./admit.ts";
import type { Run } from "./run.ts";
import type { View } from "./view.ts";

/** The name of a message is the browser's word. */
const MAX_NAME_LENGTH = 200;

type Task = () => unknown;

/** Puts the app's `around` around a message's task. If that waits first, `lateTask` runs instead, and later messages wait too. */
export function withAround(view: View, message: Message, run: Run, task: Task, lateTask: Task): Task {
  if (!followsWork(view.site.config) || !isFromUser(message)) return task;
  return () => {
    let hasRun = false;
    let release: (() => void) | undefined;
    run.work = workOf(view, message, run);
    const result = view.perform(run.work, () => {
      hasRun = true;
      release?.();
      return release ? lateTask() : task();
    });
    if (hasRun) return result;
    release = view.inbox.pause();
    return Promise.resolve(result).finally(() => hasRun || release());
  };
}

/** What `around` is told of a message. */
function workOf(view: View, message: Message, run: Run): Work {
  if (message.kind !== EVENT) {
    const [name] = Array.isArray(message.data) ? message.data : [];
    return view.workOf("message", typeof name === "string" ? name.slice(0, MAX_NAME_LENGTH) : "");
  }
  const listener = listenerOf(view, message);
  run.onRefusal = listener && refusalHandlerOf(handlerAt(listener));
  return view.workOf("event", listener ? eventName(listener) : "(dropped)");
}

export function eventName({ name, element }: Listener): string {
  return `${name.slice(LISTENER_PREFIX.length)} in ${componentName(element)}`;
}
