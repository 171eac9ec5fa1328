import { FORM_FIELD, LACKS_MEANING, ROOT_HOLE } from "../runtime/protocol.ts";
import { line } from "./connection/line.ts";
import { stayConnected } from "./connection/socket.ts";
import { adopt } from "./dom/adopt.ts";
import { watchFocus } from "./dom/focus.ts";
import { watchAttributes } from "./dom/foreign-changes.ts";
import { addHole, ids, namedHole } from "./dom/holes.ts";
import { watchLinks } from "./events/link-clicks.ts";
import { dispatch } from "./events/listeners.ts";
import { noteEdit } from "./fields/edits.ts";
import { syncFields, touched } from "./fields/sync.ts";
import { watchFields } from "./fields/watch.ts";
import { runChunk } from "./load-chunk.ts";
import { emit, firstFreeId, pageEnd, pageStart, slowStartMs } from "./page.ts";

const root = addHole(ROOT_HOLE);
root.start = pageStart;
root.end = pageEnd;
for (const field of [...document.getElementsByName(FORM_FIELD)]) field.remove();
try {
  line.damaged = adopt(pageStart.nextSibling, root) !== pageEnd || ids.next !== firstFreeId;
} catch {
  line.damaged = true;
}

// A few inline bytes in the page have kept what the user did before this script came.
const early = self as { pagewireEarly?: Event[] };
for (const event of early.pagewireEarly ?? []) {
  if (event.type === "input") {
    noteEdit(event);
    // Without a handler the edit is simply the user's, and the first sync must not undo it.
    if (!namedHole(event.target, "@input")) touched.delete(event.target as Element);
  }
  dispatch(event);
}
early.pagewireEarly = undefined;
syncFields();

watchAttributes(true);
watchFields();
watchFocus();
watchLinks();
(async () => {
  // Firefox puts back what controls held before a reload, and whether they were disabled. The hello has to tell of that.
  if ("mozInnerScreenX" in self && performance.navigation.type === 1) await runChunk("restored", true);
  // Storage may be switched off, and then throws.
  const carried = sessionStorage.pagewire && ((await runChunk("reload", "restore")) as string);
  // Until the state is back, the page is not the one that the checkpoint is of.
  if (carried) Object.assign(line, { checkpoint: carried, lag: LACKS_MEANING });
})().then(stayConnected, stayConnected);
// How `pagewire/client`, which is bundled with the app, reaches this script.
document.addEventListener("pagewire:call", (event) => runChunk(...(event as CustomEvent<[string]>).detail));
setTimeout(() => line.maxFrameBytes || emit("slow-start"), slowStartMs);
