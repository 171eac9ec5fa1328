import { connection } from "../state/connection.ts";
import { everEdited, hasEdits } from "../state/edits.ts";
import { outbox } from "../state/outbox.ts";
import { importChunk, RETRY_MS } from "./import-chunk.ts";

/**
 * Loads the page again with its state and fields. The code for it comes from the server as it is now, not as it was, so
 * the arguments keep their places for good.
 */
export function reload(earlierFrames = [...connection.unapplied]): void {
  importChunk("../reload", true).then(
    (chunk) => {
      const { checkpoint, checkpointGap, unapplied } = connection;
      const frames = [...earlierFrames, ...unapplied];
      const waiting = [...outbox].map(({ type }) => type);
      chunk.default?.("save", checkpoint, checkpointGap, frames, waiting, everEdited, hasEdits);
    },
    () => setTimeout(reload, RETRY_MS, earlierFrames),
  );
}
