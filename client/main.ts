import { FORM_FIELD } from "../runtime/protocol.ts";
import { adopt } from "./adopt.ts";
import { connect, stayConnected } from "./connection.ts";
import { dispatch, noteEdit, watchFields } from "./events.ts";
import { feature } from "./features.ts";
import { syncFields, touched } from "./fields.ts";
import { watchAttributes } from "./foreign.ts";
import { addHole, ids, namedHole } from "./holes.ts";
import { link } from "./link.ts";
import { watchLinks } from "./links.ts";
import { emit, otherTabs, pageEnd, pageStart, settings } from "./page.ts";

const root = addHole(1);
root.start = pageStart;
root.end = pageEnd;
for (const field of [...document.getElementsByName(FORM_FIELD)]) field.remove();
try {
  link.damaged = adopt(pageStart.nextSibling, root) !== pageEnd || ids.next !== settings[1];
} catch {
  link.damaged = true;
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
watchLinks();
(async () => {
  // Storage may be switched off, and then throws.
  if (sessionStorage.pagewire) link.checkpoint = (await feature("reload", "restore")) as string;
})().then(stayConnected, stayConnected);
// Another tab has changed the session cookie, and a new socket is how the server gets to see it.
otherTabs.onmessage = connect;
// How `pagewire/client`, which is bundled with the app, reaches this script.
document.addEventListener("pagewire:call", (event) => feature(...(event as CustomEvent<[string]>).detail));
setTimeout(() => link.maxFrameBytes || emit("slow-start"), settings[2]);
