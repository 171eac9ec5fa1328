import { createHash } from "node:crypto";
import { hash } from "../../../runtime/hash.ts";
import { isSaving } from "../../../runtime/hooks/saved-state.ts";
import type { SavingHook } from "../../../runtime/tree/hook-types.ts";
import type { Mounted, MountedComponent } from "../../../runtime/tree/nodes.ts";
import { COMPONENT, FOLD, nameOf, ownerOf, walk } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";

/** Where a component is, in terms that another process with other code can match. */
export interface Place {
  /** A hash of the names and keys of the components down to it, and their order among namesakes. */
  readonly exact: string;
  /** A hash of the keys above it and its own name, which no wrapper changes. */
  readonly loose: string;
  /** One bit for the name of each component above it. */
  readonly ancestors: number;
  /** Its order among the components with the same loose place. */
  readonly rank: number;
}

/** Which of a component's hooks a value is. */
export interface Address extends Place {
  readonly label: number;
  /** Its order among the component's hooks with that label, and their number. */
  readonly occurrence: number;
  readonly namesakes: number;
}

const EXACT_BYTES = 8;
const LOOSE_BYTES = 6;
export const ADDRESS_BYTES: number = EXACT_BYTES + LOOSE_BYTES + 14;

/** All views of a page have the same few paths. */
const digests = new Map<string, string>();

export function digestOfPath(path: string): string {
  let digest = digests.get(path);
  if (!digest) {
    digest = createHash("sha1").update(path).digest().toString("latin1", 0, 9);
    if (digests.size >= 10_000) digests.clear();
    if (path.length < 1000) digests.set(path, digest);
  }
  return digest;
}

export function exactPlace(path: string): string {
  return digestOfPath(path).slice(0, EXACT_BYTES);
}

/** Every component with state to save, in document order. */
export function placesIn(tree: Tree): Map<MountedComponent, Place> {
  const paths = new Paths();
  const ranks = new Map<string, number>();
  const places = new Map<MountedComponent, Place>();
  walk(tree.root, (node) => {
    // A key sets it apart from any that has state.
    if (node.kind !== COMPONENT) return node.kind !== FOLD || node.key === undefined;
    if (!node.holdsState && node.key !== undefined) return false;
    const path = paths.of(node);
    if (node.rendered && node.hooks?.some(isSaving)) {
      const loose = digestOfPath(looseName(node)).slice(0, LOOSE_BYTES);
      const rank = ranks.get(loose) ?? 0;
      ranks.set(loose, rank + 1);
      places.set(node, { exact: exactPlace(path), loose, ancestors: ancestorsOf(node), rank });
    }
    return node.holdsState;
  });
  return places;
}

/** A component's name and the keys above it. */
export function looseName(component: MountedComponent): string {
  let keys = "";
  for (let node: Mounted | undefined = component; node; node = node.parent) {
    if (node.key !== undefined) keys += JSON.stringify(String(node.key));
  }
  return keys + nameOf(component);
}

function ancestorsOf(component: MountedComponent | undefined): number {
  return component ? (1 << (hash(nameOf(component)) % 31)) | ancestorsOf(ownerOf(component.parent)) : 0;
}

/** Whether wrappers that were added, or ones that were taken away, can have made one place of the other. */
export function differInWrappers(a: Place, b: Place): boolean {
  const common = a.ancestors & b.ancestors;
  return a.loose === b.loose && (common === a.ancestors || common === b.ancestors);
}

const numbers = Buffer.alloc(ADDRESS_BYTES - EXACT_BYTES - LOOSE_BYTES);

/** Each of a component's saving hooks, with its address as a byte string. */
export function addressesOf(component: MountedComponent, place: Place): [SavingHook, string][] {
  const hooks = component.hooks?.filter(isSaving) ?? [];
  return hooks.map((hook) => {
    const namesakes = hooks.filter(({ label }) => label === hook.label);
    numbers.writeInt32BE(place.ancestors, 0);
    numbers.writeInt32BE(hook.label, 4);
    [place.rank, namesakes.indexOf(hook), namesakes.length].forEach((count, index) => {
      numbers.writeUInt16BE(Math.min(count, 0xffff), 8 + index * 2);
    });
    return [hook, place.exact + place.loose + numbers.toString("latin1")];
  });
}

export function readAddress(bytes: string): Address {
  numbers.write(bytes.slice(EXACT_BYTES + LOOSE_BYTES, ADDRESS_BYTES), "latin1");
  return {
    exact: bytes.slice(0, EXACT_BYTES),
    loose: bytes.slice(EXACT_BYTES, EXACT_BYTES + LOOSE_BYTES),
    ancestors: numbers.readInt32BE(0),
    label: numbers.readInt32BE(4),
    rank: numbers.readUInt16BE(8),
    occurrence: numbers.readUInt16BE(10),
    namesakes: numbers.readUInt16BE(12),
  };
}
