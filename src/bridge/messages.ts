import { ControlFlow } from "../../runtime/control-flow.ts";
import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { parseJson } from "../live/events/event-object.ts";
import { messageHandlers } from "../live/view/message-handlers.ts";
import type { View } from "../live/view/view.ts";
import { currentView } from "../live/view/view.ts";
import { ProtocolError } from "../live/wire/frames.ts";

interface MessageHook extends Hook {
  readonly component: MountedComponent;
  name: string;
  handle(data: unknown): unknown;
}

class MessageHooks {
  readonly hooks = new Set<MessageHook>();
}

/**
 * Handles what browser code sends with `send(name, data)`. The handlers of a name run in the order in which their
 * components were mounted, until one returns false. The data comes from the browser: check it as you would a request.
 *
 * @example
 * useMessage("timezone", (zone) => setZone(String(zone)));
 */
export function useMessage<Data = unknown>(name: string, handler: (data: Data) => unknown): void {
  let hook = nextHook<MessageHook>("useMessage");
  if (!hook) {
    const { hooks } = currentView("useMessage").feature(MessageHooks);
    const component = currentComponent("useMessage");
    const added: MessageHook = addHook({
      kind: "useMessage",
      component,
      name,
      handle: handler,
      dispose: () => hooks.delete(added),
    });
    hooks.add(added);
    hook = added;
  }
  hook.name = name;
  hook.handle = handler;
}

/** Stays synchronous as long as the handlers are, so that their render comes before the next event. */
function runChain(view: View, hooks: MessageHook[], data: unknown): unknown {
  for (const [index, hook] of hooks.entries()) {
    if (hook.component.disposed) continue;
    // A handler that throws may have been a guard, so the chain ends there.
    const failed = (error: unknown): void => {
      // As from an event's handler: a redirect adds to the history, and a late 404 is not the next page's.
      if (error instanceof ControlFlow) throw error;
      view.report(error, "handler", hook.component);
    };
    try {
      const result = hook.handle(data);
      if (result === false) break;
      if (result instanceof Promise) {
        return result.then((late) => late !== false && runChain(view, hooks.slice(index + 1), data), failed);
      }
    } catch (error) {
      return failed(error);
    }
  }
  return undefined;
}

messageHandlers.set("message", (view, message) => {
  if (!Array.isArray(message)) throw new ProtocolError("Malformed frame: a message of unknown shape");
  const [name, json] = message;
  const hooks = [...(view.peekFeature(MessageHooks)?.hooks ?? [])].filter((hook) => hook.name === name);
  return runChain(view, hooks, json === null ? undefined : parseJson(json));
});
