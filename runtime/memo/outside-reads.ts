import { peekRendering } from "../hooks/call-component.ts";
import { type MountedComponent, ownerOf } from "../tree/nodes.ts";

/** Called by a handle that stays the same object while its content changes. What reads it renders with all above it from now on. */
export function noteOutsideRead(isWatching?: (reader: MountedComponent) => boolean): void {
  const reader = peekRendering();
  if (!reader?.tree.skipper || isWatching?.(reader)) return;
  for (let at = ownerOf(reader); at && !at.readsOutside; at = ownerOf(at.parent)) at.readsOutside = true;
}
