import { targetOf } from "../../../dom/nodes.ts";
import { noticeElement, notify } from "../../../foundation/notice.ts";
import type { Notice } from "../../../foundation/page-events.ts";

export type Kind = keyof typeof TEXTS;

const TEXTS = {
  stale: "This page could not be updated. Trying again…",
  failed: "Something went wrong, and your last action may not have been saved.",
  refused: "Your last action was refused.",
  dropped: "The page has changed, so your last action was not carried out.",
  interrupted: "Your last action was interrupted. Please check whether it went through.",
  reset: "This page held too much to keep, and part of it has been reset. Please check what you had entered.",
  "too-large": "This text is too long.",
};

/** The user's next action takes a notice away, but not before they have had this long to read it. */
const READING_MS = 4000;
const COPYING_MS = 30_000;
/** A notice about an earlier action than this gives way to the news that the page is out of date. */
const SAME_CAUSE_MS = 1000;

let problem: Notice | undefined;
let shownAt = 0;
let isStale = false;
let dismissal: AbortController | undefined;

function render(): void {
  catchesTyping = !!problem && (catchesTyping || document.activeElement === copy);
  notify("problem", problem ?? (isStale ? { text: TEXTS.stale, kind: "stale" } : undefined));
}

/** All that is outside a modal dialog is inert: nobody could hear the notice there, or copy from it. */
function followModal(): void {
  const parent =
    [...document.querySelectorAll("dialog[open]")].findLast((each) => each.matches(":modal")) ?? document.body;
  if (!isShown || noticeElement.parentNode === parent) return;
  parent.appendChild(noticeElement).showPopover?.();
}

let isShown = false;

document.addEventListener("pagewire:notice", () => {
  // The notice has been taken out, and shows again only after this event. The rest of a patch must not put it back.
  isShown = false;
  queueMicrotask(() => {
    isShown = noticeElement.isConnected;
    followModal();
  });
});
for (const type of ["pagewire:patch", "close"]) document.addEventListener(type, followModal, true);

/** The default notice offers the text for copying. */
const offer = document.createElement("label");
const copy = document.createElement("textarea");
offer.append("What you typed, to copy:", copy);
offer.style.cssText = "display:block;margin-top:.5em";
copy.style.cssText = "display:block;box-sizing:border-box;width:100%;margin:.25em 0;font:inherit;pointer-events:auto";
copy.oninput = () => Object.assign(problem ?? {}, { typed: copy.value });
let catchesTyping = false;

/** The user is in the middle of a text whose field is another record's now. The rest of it goes to the offered text. */
export function catchTyping(): void {
  catchesTyping = true;
}

document.addEventListener("pagewire:notice", (event) => {
  const typed = event.detail?.typed;
  if (!typed) return;
  copy.value = typed;
  queueMicrotask(() => {
    if (offer.parentNode !== noticeElement) noticeElement.append(offer);
    if (catchesTyping) copy.focus();
    catchesTyping = false;
  });
});

function hideProblem(): void {
  dismissal?.abort();
  problem = undefined;
  render();
}

export function showProblem(kind: Kind, typed?: string, text: string = TEXTS[kind]): void {
  // Several events often fail for one reason, and only the first has the text.
  const texts = new Set([problem?.typed, typed].filter(Boolean));
  problem = { kind, text, typed: [...texts].join("\n\n") || undefined };
  shownAt = performance.now();
  render();
  dismissal?.abort();
  dismissal = new AbortController();
  const { signal } = dismissal;
  const readAt = performance.now() + (kind === "too-large" ? 0 : problem.typed ? COPYING_MS : READING_MS);
  const dismiss = (event: Event): void => {
    if (noticeElement.contains(targetOf(event))) return;
    setTimeout(() => signal.aborted || hideProblem(), readAt - performance.now());
  };
  for (const type of kind === "too-large" ? ["input", "pagewire:navigate"] : ["click", "submit"]) {
    addEventListener(type, dismiss, { capture: true, signal });
  }
}

export function showStale(stale: boolean): void {
  if (stale && !isStale && !problem?.typed && performance.now() - shownAt > SAME_CAUSE_MS) problem = undefined;
  isStale = stale;
  render();
}

/** In development. Vite's client defines the element. */
export function showOverlay(stack: string | null | undefined): void {
  const Overlay = stack && customElements.get("vite-error-overlay");
  if (!Overlay || document.querySelector("vite-error-overlay")) return;
  const [message, ...frames] = stack.split("\n");
  document.body.append(new Overlay({ message, stack: frames.join("\n") }));
}
