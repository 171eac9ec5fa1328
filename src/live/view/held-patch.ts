import { hash } from "../../../runtime/hash.ts";
import { PING } from "../../../runtime/protocol.ts";
import { COMPONENT, describe, type Mounted, walk } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Boundary } from "../../../runtime/waiting/waits.ts";
import { detached } from "../../foundation/async-context.ts";
import type { HandlerChange } from "../events/handlers.ts";
import type { ViewFeature } from "./feature.ts";
import type { View } from "./view.ts";

/** Well within the time after which a browser takes an unanswered event for a stalled line. */
const PING_MS = 3000;

/** What a view has rendered and not sent. */
interface Unsent {
  readonly patch: unknown[];
  readonly drift: HandlerChange;
  readonly redraws: boolean;
}

/**
 * Holds a page back while components wait for data. The tree moves on and its ops pile up, so the browser goes from the old
 * page to the new in one patch.
 */
export class Hold implements ViewFeature {
  unsent: Unsent | undefined;
  /** The places of the only boundaries that may show their fallback, if not all may. */
  allowed: number[] | undefined;
  private readonly view: View;
  /** Boundaries that have had a turn of the event loop. Data that comes sooner needs no fallback. */
  private readonly slow = new WeakSet<Boundary>();
  private places: [of: Boundary[], places: number[]] = [[], []];
  private timer: NodeJS.Timeout | undefined;
  private since = 0;
  private sleepers: (() => void)[] = [];

  constructor(view: View) {
    this.view = view;
  }

  get isOn(): boolean {
    const { waits } = this.view.tree;
    if (!waits?.size) return false;
    const fresh = [...waits.hidden].filter((boundary) => !this.slow.has(boundary));
    if (fresh.length) setImmediate(detached, () => this.giveUpOn(fresh));
    const { allowed } = this;
    return (
      fresh.length > 0 ||
      waits.blockers().length > 0 ||
      (!!allowed && this.fallbacks().some((place) => !allowed.includes(place)))
    );
  }

  private giveUpOn(boundaries: Boundary[]): void {
    for (const boundary of boundaries) this.slow.add(boundary);
    if (this.view.stage !== "ended") this.view.schedule();
  }

  /** The boundaries that show their fallback, by numbers that another process arrives at too. */
  fallbacks(): number[] {
    const { waits, root } = this.view.tree;
    const hidden = [...(waits?.hidden ?? [])];
    const [known] = this.places;
    if (hidden.length === known.length && hidden.every((boundary, index) => boundary === known[index]))
      return this.places[1];
    const paths = new Paths();
    const places: number[] = [];
    walk(hidden.length ? root : undefined, (node: Mounted) => {
      const path = node.kind === COMPONENT && paths.of(node);
      if (path && waits?.hidden.has(node.child as Boundary)) places.push(hash(path) >>> 8);
    });
    this.places = [hidden, places];
    return places;
  }

  begin(): void {
    if (this.timer) return;
    const { hub, site } = this.view;
    this.since = hub.now();
    this.timer = setInterval(detached, Math.min(PING_MS, site.settings.dataTimeoutMs), () => this.tick());
  }

  private tick(): void {
    const { hub, site, tree, link } = this.view;
    const limit = site.settings.dataTimeoutMs;
    link.control([PING]);
    if (hub.now() - this.since < limit) return;
    const late = this.allowed ? tree.waits?.below() : tree.waits?.blockers().map(([component]) => component);
    for (const component of late ?? []) {
      tree.threw(
        component,
        new Error(`${describe(component)} has waited for data for longer than dataTimeoutMs (${limit}).`),
      );
    }
    this.view.schedule();
  }

  end(): void {
    clearInterval(this.timer);
    this.timer = this.unsent = this.allowed = undefined;
    this.wake();
  }

  /** Resolves when something has changed, or the hold or the view has ended. */
  change(): Promise<void> {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  wake(): void {
    for (const resolve of this.sleepers.splice(0)) resolve();
  }

  dispose(): void {
    this.end();
  }
}

/** Renders a view that has no socket yet, as often as its data needs. With `whole`, no fallback is left. */
export async function renderInFull(
  view: View,
  whole: boolean,
  render = (): unknown => view.render(false),
): Promise<void> {
  const renewal = view.renewScope();
  if (renewal) await renewal;
  render();
  if (!view.tree.waits?.size) return;
  const hold = view.feature(Hold);
  hold.allowed = whole ? [] : undefined;
  hold.begin();
  // One that has old content to show counts too: there is no later patch to mend it.
  while (view.stage !== "ended" && (hold.isOn || (whole && view.tree.waits.size))) {
    await hold.change();
    if (view.tree.root) render();
  }
  hold.end();
}
