import { AsyncLocalStorage } from "node:async_hooks";
import { ControlFlow, Refusal } from "../../../runtime/control-flow.ts";
import { TRACK } from "../../../runtime/globals.ts";
import type { SavingHook } from "../../../runtime/hooks/saved-state.ts";
import type { Work } from "../../routing/work/work.ts";
import type { Listener } from "../events/listeners.ts";
import type { View } from "./view.ts";

const running = new AsyncLocalStorage<Run | undefined>();

/** Work that a handler leaves running may never end. After this long, what the handler set counts as confirmed. */
const MAX_LOOSE_MS = 30_000;

/** One event or message, from the start of its handler to the end of its work. */
export class Run {
  readonly number: number;
  /** How often the user had left a page when it began. */
  readonly departures: number;
  /** How many patches the page showed when the user made it. */
  seen: number = Number.POSITIVE_INFINITY;
  /** For an event: its listener. */
  listener: Listener | undefined;
  handler: unknown;
  /** What the app's hooks have been told of it. */
  work: Work | undefined;
  /** Shows a refusal in its form. False if the page has no place for it there. */
  onRefusal: ((message: string) => boolean) | undefined;
  /** The submit of a `useForm`, which the answer to a plain POST waits for even if the handler does not. */
  submit: Promise<void> | undefined;
  /** It was stopped half-way, so what it has set is never confirmed. */
  isCutOff = false;
  /** What it has set, until it turns out to go on after its handler has returned. */
  writes: [hook: SavingHook, previous: unknown][] | undefined = [];
  /** Undefined once it has ended: a timer or a pooled socket that it started may keep the run for good. */
  private view: View | undefined;
  private unfinished = 1;
  private handlerEnded = false;

  constructor(view: View, number: number, departures: number) {
    this.view = view;
    this.number = number;
    this.departures = departures;
  }

  /** The run of this view that the calling code belongs to, through any number of awaits. */
  static current(view: View): Run | undefined {
    const run = running.getStore();
    return run?.view === view ? run : undefined;
  }

  /** The view whose event the calling code belongs to. */
  static currentView(): View | undefined {
    return running.getStore()?.view;
  }

  /** For work of the same view that is no part of the handler which has set it off. */
  static outside<Result>(task: () => Result): Result {
    return running.getStore() ? running.run(undefined, task) : task();
  }

  get hasEnded(): boolean {
    return this.view === undefined;
  }

  /** Its handler has ended, and has left something running. */
  get isLoose(): boolean {
    return this.handlerEnded && !this.hasEnded;
  }

  call<Result>(task: () => Result): Result {
    return running.run(this, task);
  }

  /** It goes on after its handler has returned, so what it has set and will set is not confirmed yet. */
  goesOn(): void {
    const { writes = [] } = this;
    this.writes = undefined;
    for (const [hook, previous] of writes) this.view?.saver.noteUnconfirmed(hook, this, previous);
  }

  /** Its first patch has gone, or is held back, and then has yet to be judged by its element. */
  answered(isHeld: boolean): void {
    if (this.hasEnded && !isHeld) this.listener = this.handler = this.onRefusal = undefined;
  }

  endHandler(): void {
    this.handlerEnded = !this.isCutOff;
    this.finishPart();
  }

  private finishPart(): void {
    const { view } = this;
    if (!view || --this.unfinished > 0 || this.isCutOff) return;
    this.view = this.writes = undefined;
    view.saver.confirm(this);
  }

  /** The handler has started this and not waited for it, as in `onClick={() => { save(); }}`. */
  track(promise: Promise<unknown>): void {
    const { view } = this;
    if (!view) return;
    let open = true;
    const finish = (): void => {
      if (open) this.finishPart();
      open = false;
      clearTimeout(timer);
    };
    const timer = setTimeout(finish, MAX_LOOSE_MS).unref();
    this.unfinished++;
    this.goesOn();
    // An app's own emitter can bring another user's work here, whose redirect must not become this one's.
    const failed = (error: unknown): void => {
      if (error instanceof ControlFlow && !(error instanceof Refusal))
        view.site.report(error, { phase: "handler", url: view.page.url });
      else view.inbox.failed(this, error);
    };
    promise.catch(failed).finally(finish);
  }
}

Object.defineProperty(globalThis, TRACK, {
  configurable: true,
  value: (result: unknown) => result instanceof Promise && running.getStore()?.track(result),
});
