import { StateHook } from "../../../runtime/hooks/use-state.ts";
import type { SavingHook } from "../../../runtime/tree/hook-types.ts";
import { COMPONENT, walk } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { PageFacts } from "../checkpoint/writer.ts";
import type { Veto, ViewFeature } from "../view/feature.ts";
import { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import { isFromUser, type Message } from "../wire/frames.ts";

/**
 * Keeps one session's page from passing to the next in the same tab. Once a session has ended, no event starts and no
 * checkpoint is made until the guards have passed a page for the new one, and that is mounted afresh.
 */
export class Account implements ViewFeature {
  private readonly view: View;
  /** `stale`: the tree is the ended session's. `due`: and its replacement has loaded. */
  private stage: "current" | "stale" | "due" = "current";
  /** A page has loaded that is not for the tree's session. That holds even if its own session has ended too. */
  private hasOthersPage = false;
  /** The first patch of the present session's page. */
  private since = 0;
  private changedWhileAway = false;
  /** The handler that ended the session. What it sets from then on is meant for the new page. */
  private ender: Run | undefined;
  private actions: [hook: StateHook, action: unknown][] = [];
  private places = new Map<SavingHook, string>();

  constructor(view: View) {
    this.view = view;
    view.tree.intercept = (hook, action) => this.intercepts(hook, action);
  }

  get isStale(): boolean {
    return this.stage !== "current";
  }

  /** The next render is still that of the ended session's tree. */
  get awaitsPage(): boolean {
    return this.stage === "stale";
  }

  sessionEnded(): void {
    this.stage = "stale";
    this.ender = Run.current(this.view);
    this.actions = [];
  }

  /** Another tab has changed the session while this one, which has this many patches, had no connection. */
  sessionChangedWhileAway(received = Infinity): void {
    this.changedWhileAway = true;
    // The page that has loaded meanwhile is for nobody, and the user has logged in since. It has even been mounted, if
    // the server did not know that the connection was gone.
    if (this.isStale || received < this.since) this.stage = "stale";
  }

  disconnected(): void {
    this.changedWhileAway = false;
  }

  /** Middleware and `load` have made a page for the session as it is now. */
  pageLoaded(): void {
    if (!this.isStale) return;
    this.stage = "due";
    this.hasOthersPage = true;
  }

  admit(message: Message): Veto | undefined {
    const isOthers = this.isStale || message.seen < this.since || (message.waited && this.changedWhileAway);
    return isOthers && isFromUser(message) ? "disowned" : undefined;
  }

  saving(facts: PageFacts): void {
    facts.isPaused ||= this.isStale;
  }

  private intercepts(hook: SavingHook, action: unknown): boolean {
    const isOld = this.isStale || this.places.has(hook);
    if (!isOld || !(hook instanceof StateHook) || !this.ender || Run.current(this.view) !== this.ender) return false;
    this.actions.push([hook, action]);
    if (!this.isStale) this.passOnActions();
    return true;
  }

  /** The new session's page is rendered with nothing of the last one. */
  pageChanging(): void {
    const { tree, outbox, checkpoint, next } = this.view;
    // The old state is kept only for as long as its last handler can still set it.
    if (!this.isStale && this.ender?.hasEnded) [this.ender, this.places] = [undefined, new Map()];
    if (!this.hasOthersPage || !tree.root) return;
    this.hasOthersPage = false;
    if (this.stage === "due") this.stage = "current";
    this.since = outbox.sent + 1;
    this.places = this.ender ? placesOfState(tree) : new Map();
    tree.restorer = undefined;
    tree.render(null);
    checkpoint.forgetAll();
    next.redraw &&= "other account";
  }

  pageChanged(): void {
    if (!this.isStale) this.passOnActions();
  }

  private passOnActions(): void {
    const actions = this.actions.splice(0);
    if (!actions.length) return;
    const successors = new Map(Array.from(placesOfState(this.view.tree), ([hook, place]) => [place, hook]));
    for (const [hook, action] of actions) successors.get(this.places.get(hook) as string)?.dispatch(action);
  }
}

function placesOfState(tree: Tree): Map<StateHook, string> {
  const paths = new Paths();
  const places = new Map<StateHook, string>();
  walk(tree.root, (node) => {
    if (node.kind !== COMPONENT) return;
    const path = paths.of(node);
    node.hooks?.forEach((hook, index) => {
      if (hook instanceof StateHook) places.set(hook, `${path} ${index} ${hook.label}`);
    });
  });
  return places;
}
