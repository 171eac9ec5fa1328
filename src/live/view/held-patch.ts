import { hash } from "../../../runtime/hash.ts";
import { PING } from "../../../runtime/protocol.ts";
import { COMPONENT, describe, type Mounted, walk } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { Boundary } from "../../../runtime/tree/waits.ts";
import { isBoundary } from "../../../runtime/tree/waits.ts";
import { detached } from "../../foundation/async-context.ts";
import type { Site } from "../../routing/site.ts";
import type { HandlerChange } from "../events/handlers.ts";
import type { Outbox } from "../wire/outbox.ts";

/** Well within the time after which a browser takes an unanswered event for a stalled connection. */
const PING_MS = 3000;

/** What a view has rendered and not sent. */
interface Unsent {
  readonly patch: unknown[];
  readonly change: HandlerChange;
  readonly isWhole: boolean;
}

/** What it needs of its view. */
interface Holder {
  readonly tree: Tree;
  readonly site: Site;
  readonly outbox: Outbox;
  now(): number;
  schedule(): void;
}

/**
 * Holds a page back while components wait for data. The tree moves on and its ops pile up, so the browser goes from the old
 * page to the new in one patch.
 */
export class HeldPatch {
  unsent: Unsent | undefined;
  /** The places of the only boundaries that may show their fallback, if not all may. */
  allowed: ReadonlySet<number> | undefined;
  private readonly view: Holder;
  /** Boundaries that have had a turn of the event loop. Data that comes sooner needs no fallback. */
  private readonly slow = new WeakSet<Boundary>();
  private readonly places = new WeakMap<Boundary, number>();
  private timer: NodeJS.Timeout | undefined;
  private since = 0;
  private sleepers: (() => void)[] = [];

  constructor(view: Holder) {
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
      (!!allowed && this.fallbacks().some((place) => !allowed.has(place)))
    );
  }

  private giveUpOn(boundaries: Boundary[]): void {
    for (const boundary of boundaries) this.slow.add(boundary);
    if (this.view.tree.root) this.view.schedule();
  }

  /** The boundaries that show their fallback, by numbers that another process arrives at too. */
  fallbacks(): number[] {
    const { waits, root } = this.view.tree;
    const shown = [...(waits?.hidden ?? [])].filter((boundary) => !waits?.isHidden(boundary));
    if (!shown.every((boundary) => this.places.has(boundary))) this.findPlaces(root, new Paths());
    return shown.map((boundary) => this.places.get(boundary) ?? 0);
  }

  /** Also in hidden content, so that showing it needs no second look. */
  private findPlaces(root: Mounted | undefined, paths: Paths): void {
    walk(root, (node) => {
      const path = node.kind === COMPONENT && paths.of(node);
      if (path && isBoundary(node.child)) this.places.set(node.child, hash(path) >>> 8);
      if (isBoundary(node) && node.isHidden) this.findPlaces(node.content, paths);
    });
  }

  begin(unsent?: Unsent): void {
    this.unsent = unsent;
    if (this.timer) return;
    const { site } = this.view;
    this.since = this.view.now();
    this.timer = setInterval(detached, Math.min(PING_MS, site.settings.dataTimeoutMs), () => this.tick());
  }

  private tick(): void {
    const { site, tree, outbox } = this.view;
    const limit = site.settings.dataTimeoutMs;
    outbox.control([PING]);
    if (this.view.now() - this.since < limit) return;
    const late = this.allowed ? tree.waits?.below() : tree.waits?.blockers();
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
}
