import { Cancelled, ControlFlow } from "../../runtime/control-flow.ts";
import { asHandle, asHandles } from "../../runtime/elements/closure.ts";
import { type Child, Fragment, VNode } from "../../runtime/elements/node.ts";
import { backgroundWork } from "../../runtime/hooks/background-work.ts";
import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { noteOutsideRead } from "../../runtime/memo/outside-reads.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { namedError } from "../foundation/named-error.ts";
import { randomId } from "../foundation/random-id.ts";
import type { ViewFeature } from "../live/view/feature.ts";
import { Run } from "../live/view/run.ts";
import { currentView } from "../live/view/view.ts";

export interface FlowHandle {
  /** Put this where the flow's steps are to show. */
  readonly ui: Child;
  /** Aborts when the component goes or the view ends. */
  readonly signal: AbortSignal;
  /** Shows something until the next `show` or `ask`. */
  show(ui: Child): void;
  /**
   * Shows a step until `answer` is called, and resolves to its argument. `answer` can be a handler itself, and then gives
   * the event. Rejects with a `TimeoutError` after `timeout` ms, and with an `AbortError`, which is never logged, if the
   * flow aborts or another step takes its place.
   */
  ask<Answer = unknown>(
    step: (answer: (value: Answer) => void) => Child,
    options?: { timeout?: number },
  ): Promise<Answer>;
}

/** A handler that waits for the user would keep a draining server waiting too. */
class Flows implements ViewFeature {
  readonly running = new Set<FlowHook>();

  draining(): void {
    for (const flow of this.running) flow.dispose();
  }
}

class FlowHook implements Hook, FlowHandle {
  readonly kind = "useFlow";
  declare readonly ui: Child;
  declare keepsAwake?: boolean;
  private step: Child;
  private readonly component: MountedComponent = currentComponent("useFlow");
  private readonly view = currentView("useFlow");
  private readonly flows = this.view.feature(Flows).running.add(this);
  private readonly abort = new AbortController();
  readonly signal: AbortSignal = this.abort.signal;
  private endStep: ((error: Error) => void) | undefined;

  constructor() {
    const get = (): Child => {
      noteOutsideRead((reader) => reader === this.component);
      return this.step;
    };
    // Its own, so that a spread of the handle has it.
    Object.defineProperty(this, "ui", { enumerable: true, get });
  }

  readonly show = (ui: Child): void => {
    this.endStep?.(new Cancelled("Another step of the flow has taken this one's place."));
    // Each step has elements of its own, so that a double click on "Next" cannot answer two.
    this.step = ui == null ? null : new VNode(Fragment, { children: ui }, randomId());
    this.component.tree.invalidate(this.component);
  };

  readonly ask: FlowHandle["ask"] = (step, { timeout } = {}) =>
    new Promise((resolve, reject) => {
      this.signal.throwIfAborted();
      if (timeout !== undefined && !(timeout > 0))
        throw new RangeError(`ask() takes a timeout above 0 ms, not ${timeout}.`);
      let timer: NodeJS.Timeout | undefined;
      let answered: (() => void) | undefined;
      const end = (): void => {
        if (this.endStep !== fail) return;
        clearTimeout(timer);
        answered?.();
        this.endStep = undefined;
        // The flow goes on before the render does, so its next step replaces this one with no gap.
        const { step: shown } = this;
        setImmediate(() => this.step === shown && !this.signal.aborted && this.show(null));
      };
      const fail = (error: Error): void => {
        end();
        reject(error);
      };
      this.show(
        step(
          asHandle((value: unknown) => {
            end();
            resolve(value as never);
            this.noteAnswer();
          }),
        ),
      );
      this.endStep = fail;
      answered = backgroundWork.observer?.question(this.component);
      if (timeout === undefined) return;
      timer = setTimeout(
        () => fail(namedError("TimeoutError", `No answer within ${timeout} ms.`)),
        Math.min(timeout, 2 ** 31 - 1),
      );
    });

  /** What the flow sets as it goes on is the user's doing, and so is saved with its patch. */
  private noteAnswer(): void {
    const run = Run.current(this.view);
    if (run) queueMicrotask(() => this.view.next.causedBy(run));
  }

  dispose(): void {
    this.flows.delete(this);
    this.abort.abort(new Cancelled("The flow's component or view has ended."));
    this.endStep?.(this.signal.reason);
  }
}

/**
 * Lets one async function show something, wait for the user, and go on. With `run`, that starts once the page is live.
 * A function's progress is in no checkpoint: in a rebuilt view `run` starts again, and a handler's question is gone.
 *
 * @example
 * const flow = useFlow();
 * async function remove() {
 *   if (await flow.ask<boolean>((answer) => <Confirm onAnswer={answer} />)) await db.remove(id);
 * }
 * return <><button onClick={remove}>Delete</button>{flow.ui}</>;
 */
export function useFlow(run?: (flow: FlowHandle) => unknown): FlowHandle {
  const flow = nextHook<FlowHook>("useFlow") ?? addHook(asHandles(new FlowHook()));
  const component = currentComponent("useFlow");
  // A rebuild would start it again. A handler's question needs no mark, as that handler is still running.
  if (run) flow.keepsAwake = true;
  useEffect(() => {
    const ended = backgroundWork.observer?.work("useFlow", component);
    const running = (async () => run?.(flow))().catch((error) => {
      // Node's own functions wrap the signal's reason in an error of theirs.
      if (error instanceof Cancelled || error?.cause instanceof Cancelled) return;
      if (!flow.signal.aborted) component.tree.fail(component, error, "effect");
      // A redirect from a flow that has ended must not move the page that the user is on now.
      else if (!(error instanceof ControlFlow)) component.tree.host.report(error, "effect", component);
    });
    if (ended) void running.then(ended);
    return ended;
  }, []);
  return flow;
}
