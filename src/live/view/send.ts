import { BEHIND } from "../../../runtime/protocol.ts";
import type { CheckpointOp } from "../checkpoint/writer.ts";
import type { Rendered } from "./render.ts";
import type { View } from "./view.ts";

/** A larger part of the checkpoint follows its patch in a frame of its own, so that it does not hold the page back. */
const MAX_INLINE_BYTES = 8 * 1024;

/** The checkpoint goes ahead of the other ops, which may wait for a chunk that only a page load can get. */
export function send(view: View, { patch, change }: Rendered, checkpoint: CheckpointOp | undefined): void {
  const { outbox } = view;
  const follows =
    checkpoint?.value instanceof Uint8Array && checkpoint.value.length > MAX_INLINE_BYTES && patch.length > 1;
  if (follows) patch.splice(1, 0, BEHIND, checkpoint.lacking);
  else if (checkpoint) patch.splice(1, 0, checkpoint.op, checkpoint.value);
  // Even with nothing to show, so that the browser's later events count as made after a handler's change.
  if (patch.length > 1 || patch[0] || change === "behaviour") outbox.send(patch);
  if (follows) outbox.send([0, checkpoint.op, checkpoint.value]);
  if (view.checkpoint.takePostponed()) view.hub.checkpoints.request(view);
}
