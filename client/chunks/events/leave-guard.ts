import { RELOAD } from "../../../runtime/protocol.ts";
import { line } from "../../connection/line.ts";
import { isWaiting } from "../../connection/outbox.ts";
import { navigate } from "../../events/link-clicks.ts";
import { holdsText, unsentEdits } from "../../fields/edits.ts";
import { currentUrl, navigation } from "../../page.ts";

const QUESTION = "Leave this page? Changes that you have made may not be saved.";

/** A page load that turns out to be a download leaves the user here, and guarded again. */
const LEAVING_MS = 1000;

/** From `useLeaveGuard`: false while all are off, and null on a page with none. */
let ownMessage: string | false | null = null;
let leavingAt = -LEAVING_MS;

/** The history entry from which the user has last moved, where the browser tells. */
let lastEntry: string | undefined;

interface Entries extends EventTarget {
  traverseTo(key: string): unknown;
}

const entries = (self as { navigation?: Entries }).navigation;
entries?.addEventListener("currententrychange", (event) => {
  lastEntry = (event as Event & { from: { key: string } }).from.key;
});

function hasUnseenEdits(form: Element): boolean {
  const isOwn = (field: Element): boolean =>
    (field as HTMLInputElement).form === form && field.isConnected && field.hasAttribute("name");
  return [...unsentEdits].some(isOwn) || isWaiting(({ edits }) => edits?.some(isOwn));
}

/** What to ask, if anything. */
function question(): string | undefined {
  const forms = [...document.querySelectorAll("form[data-leave-guard]")];
  const unsaved = forms.find((form) => form.hasAttribute("data-unsaved") || hasUnseenEdits(form));
  const message = unsaved?.getAttribute("data-leave-guard") ?? ownMessage;
  return typeof message === "string" ? message || QUESTION : undefined;
}

/** The server has the last word on a link, but a page load cannot wait to hear whether this text turns a guard on. */
function hasUnseenText(): boolean {
  return ownMessage === false && isWaiting(({ edits }) => edits?.some(holdsText));
}

// On the window, so that the app's own listeners never hear of a navigation that does not happen.
addEventListener(
  "pagewire:navigate-start",
  (event) => {
    const { url, byApp } = (event as CustomEvent).detail;
    const message = !byApp && url.split("#")[0] !== navigation.shown && question();
    if (!message || confirm(message)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (currentUrl() === navigation.shown) return;
    // Back or Forward has moved the history already.
    if (lastEntry) entries?.traverseTo(lastEntry);
    else history.pushState({}, "", navigation.shown);
  },
  true,
);

addEventListener("beforeunload", (event) => {
  const isOwnMove = performance.now() - leavingAt < LEAVING_MS || [...line.unapplied].some(([kind]) => kind === RELOAD);
  if (!isOwnMove && (question() || hasUnseenText())) event.preventDefault();
});

document.addEventListener("pagewire:leaving", () => {
  leavingAt = performance.now();
});
document.addEventListener("pagewire:rebuilt", () => leaveGuard(null));

/** A navigation that the server has handed back, since a guard came on while it was on its way. */
type Returned = [url: string, mode: "push" | "replace" | "pop", keepScroll: boolean, number: number];

export default function leaveGuard(news: string | false | null | Returned): void {
  if (!Array.isArray(news)) ownMessage = news;
  else if (news[3] === navigation.latest) setTimeout(navigate, 0, ...news);
}
