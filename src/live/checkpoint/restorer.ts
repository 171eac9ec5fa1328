import type { RenderTree } from "../../../runtime/diff/render-tree.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { callComponent, forgetHooks } from "../../../runtime/hooks/call-component.ts";
import type { Restorer } from "../../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import { isThenable } from "../../../runtime/tree/waits.ts";
import type { Address, Place } from "./addresses.ts";
import { differInWrappers, exactPlace, placesIn, readAddress } from "./addresses.ts";
import { FIRST_VALUE } from "./records.ts";
import { ValueReader } from "./shared-objects.ts";

/** Components may mount late, as below a `useAsync` that has to load again. */
export const LATE_MOUNT_MS = 10_000;
/** State that is found under a new wrapper may show further components, whose state is there too. */
const MAX_ROUNDS = 5;

type Saved = Address & { record: number };

/** A first render, which goes on where it was if it has had to wait. */
interface Attempt {
  offered: Saved[];
  /** How many were offered at first. */
  count: number;
  /** How often each label has been asked for. */
  calls: Map<number, number>;
  taken: number;
}

/** Gives each component its state from a checkpoint as it mounts. */
export class StateRestorer implements Restorer {
  private readonly tree: RenderTree;
  private readonly records: Map<number, string>;
  private until = Date.now() + LATE_MOUNT_MS;
  /** By the exact place of the component that is to get it. */
  private readonly saved = new Map<string, Saved[]>();
  private waiting = new Map<string, Saved[]>();
  private values: ValueReader;
  private paths: Paths;
  private unused = 0;
  private rounds = 0;
  private readonly attempts = new WeakMap<MountedComponent, Attempt>();

  /** `paths` knows the components that are mounted already. */
  constructor(tree: RenderTree, records: Map<number, string>, paths = new Paths()) {
    this.tree = tree;
    this.paths = paths;
    this.records = records;
    this.values = new ValueReader(records);
    for (const [record, bytes] of records) {
      if (record < FIRST_VALUE) continue;
      const value = { ...readAddress(bytes), record };
      if (!this.saved.get(value.exact)?.push(value)) this.saved.set(value.exact, [value]);
    }
    this.waiting = new Map(this.saved);
  }

  /** Whether some saved value has not come back. */
  get hasLost(): boolean {
    return this.unused > 0 || this.waiting.size > 0;
  }

  /**
   * Whether a value is still the same hook's shows only after the render, so that gets its state on trust. It is done
   * again without the values that turn out to be in doubt, or without any if the state makes it throw.
   */
  firstRender(component: MountedComponent): Child {
    const attempt = this.attempts.get(component) ?? this.begin(component);
    if (this.attempts.delete(component)) this.until = Date.now() + LATE_MOUNT_MS;
    while (attempt.offered.length) {
      const { offered, calls } = attempt;
      try {
        const output = callComponent(component, { take: (label) => this.take(attempt, label) });
        attempt.offered = offered.filter(({ label, namesakes }) => (calls.get(label) ?? namesakes) === namesakes);
        if (attempt.offered.length === offered.length) {
          this.unused += attempt.count - attempt.taken;
          return output;
        }
      } catch (thrown) {
        if (isThenable(thrown)) {
          this.attempts.set(component, attempt);
          throw thrown;
        }
        // If the state was not the cause, the fresh render throws again.
        attempt.offered = [];
      }
      Object.assign(attempt, { calls: new Map(), taken: 0 });
      forgetHooks(component);
    }
    this.unused += attempt.count;
    attempt.count = 0;
    try {
      return callComponent(component);
    } catch (thrown) {
      if (isThenable(thrown)) this.attempts.set(component, attempt);
      throw thrown;
    }
  }

  private begin(component: MountedComponent): Attempt {
    const place = exactPlace(this.paths.of(component));
    const offered = Date.now() < this.until ? (this.waiting.get(place) ?? []) : [];
    this.waiting.delete(place);
    if (!this.waiting.size || Date.now() >= this.until) this.tree.restorer = undefined;
    return { offered, count: offered.length, calls: new Map(), taken: 0 };
  }

  private take(attempt: Attempt, label: number): { value: unknown } | undefined {
    const occurrence = attempt.calls.get(label) ?? 0;
    attempt.calls.set(label, occurrence + 1);
    const found = attempt.offered.find((each) => each.label === label && each.occurrence === occurrence);
    const restored = found && this.values.read(found.record);
    if (restored) attempt.taken++;
    return restored;
  }

  mount(page: Child): void {
    this.tree.restorer = this.saved.size ? this : undefined;
    this.tree.render(page);
  }

  /** Mounts the page again if that finds state whose component has other wrappers now. Ask once nothing waits. */
  mountAgain(page: Child): boolean {
    const { tree } = this;
    if (++this.rounds >= MAX_ROUNDS || !this.waiting.size || !this.followWrappers()) return false;
    tree.render(null);
    tree.failure = undefined;
    this.waiting = new Map(this.saved);
    this.values = new ValueReader(this.records);
    this.paths = new Paths();
    this.unused = 0;
    this.mount(page);
    return true;
  }

  /** Pairs saved components and mounted ones that are left over, where there are as many of a name on either side. */
  private followWrappers(): boolean {
    const lost = groupedByLoosePlace([...this.waiting].map(([exact, [first]]) => ({ ...first, exact })));
    const fresh = groupedByLoosePlace([...placesIn(this.tree).values()].filter(({ exact }) => !this.saved.has(exact)));
    let found = false;
    for (const [loose, old] of lost) {
      const next = fresh.get(loose);
      if (next?.length !== old.length || !old.every((place, index) => differInWrappers(place, next[index]))) continue;
      old.forEach(({ exact }, index) => {
        this.saved.set(next[index].exact, this.saved.get(exact) as Saved[]);
        this.saved.delete(exact);
      });
      found = true;
    }
    return found;
  }
}

function groupedByLoosePlace(places: Place[]): Map<string, Place[]> {
  const groups = new Map<string, Place[]>();
  for (const place of places.toSorted((a, b) => a.rank - b.rank)) {
    if (!groups.get(place.loose)?.push(place)) groups.set(place.loose, [place]);
  }
  return groups;
}
