import type { Child } from "../../../runtime/elements/node.ts";
import { callComponent, forgetHooks } from "../../../runtime/hooks/call-component.ts";
import type { Restorer, SavedState } from "../../../runtime/hooks/saved-state.ts";
import type { MountedComponent } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { Address, Place } from "./addresses.ts";
import { differInWrappers, exactPlace, placesIn, readAddress } from "./addresses.ts";
import { ValueReader } from "./shared-objects.ts";
import { FIRST_VALUE } from "./slots.ts";

/** Components may mount late, as below a `useAsync` that has to load again. */
export const LATE_MOUNT_MS = 10_000;
/** State that is found under a new wrapper may show further components, whose state is there too. */
const MAX_ROUNDS = 5;

type Saved = Address & { slot: number };

/** Gives each component its state from a checkpoint as it mounts. */
export class StateRestorer implements Restorer {
  private readonly tree: Tree;
  private readonly slots: Map<number, string>;
  private readonly until = Date.now() + LATE_MOUNT_MS;
  /** By the exact place of the component that is to get it. */
  private readonly saved = new Map<string, Saved[]>();
  private waiting = new Map<string, Saved[]>();
  private values: ValueReader;
  private paths: Paths;
  private unused = 0;

  /** `paths` knows the components that are mounted already. */
  constructor(tree: Tree, slots: Map<number, string>, paths = new Paths()) {
    this.tree = tree;
    this.paths = paths;
    this.slots = slots;
    this.values = new ValueReader(slots);
    for (const [slot, bytes] of slots) {
      if (slot < FIRST_VALUE) continue;
      const value = { ...readAddress(bytes), slot };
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
    const place = exactPlace(this.paths.of(component));
    let offered = Date.now() < this.until ? (this.waiting.get(place) ?? []) : [];
    const count = offered.length;
    this.waiting.delete(place);
    if (!this.waiting.size || Date.now() >= this.until) this.tree.restorer = undefined;
    while (offered.length) {
      const calls = new Map<number, number>();
      let taken = 0;
      const take: SavedState["take"] = (label) => {
        const occurrence = calls.get(label) ?? 0;
        calls.set(label, occurrence + 1);
        const found = offered.find((each) => each.label === label && each.occurrence === occurrence);
        const restored = found && this.values.read(found.slot);
        if (restored) taken++;
        return restored;
      };
      try {
        const output = callComponent(component, { take });
        const certain = offered.filter(({ label, namesakes }) => (calls.get(label) ?? namesakes) === namesakes);
        if (certain.length === offered.length) {
          this.unused += count - taken;
          return output;
        }
        offered = certain;
      } catch {
        // If the state was not the cause, the fresh render throws again.
        offered = [];
      }
      forgetHooks(component);
    }
    this.unused += count;
    return callComponent(component);
  }

  /** Mounts the page, and mounts it again for as long as that finds state whose component has other wrappers now. */
  mount(page: Child): void {
    const { tree } = this;
    tree.restorer = this.saved.size ? this : undefined;
    tree.render(page);
    for (let round = 1; round < MAX_ROUNDS && this.waiting.size && this.followWrappers(); round++) {
      tree.render(null);
      tree.failure = undefined;
      tree.restorer = this;
      this.waiting = new Map(this.saved);
      this.values = new ValueReader(this.slots);
      this.paths = new Paths();
      this.unused = 0;
      tree.render(page);
    }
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
