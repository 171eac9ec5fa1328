import type { Notice } from "../../../notice.ts";
import { noticeElement, notify } from "../../../notice.ts";

export type Kind = keyof typeof TEXTS;

const TEXTS = {
  stale: "This page could not be updated. Trying again…",
  failed: "Something went wrong, and your last action may not have been saved.",
  dropped: "The page has changed, so your last action was not carried out.",
  interrupted: "Your last action was interrupted. Please check whether it went through.",
  "too-large": "This text is too long.",
};

/** The user's next action takes a notice away, but not before they have had this long to read it. */
const READING_MS = 4000;
const COPYING_MS = 30_000;

let problem: Notice | undefined;
let isStale = false;
let dismissal: AbortController | undefined;

function render(): void {
  catchesTyping = !!problem && (catchesTyping || document.activeElement === copy);
  notify("problem", problem ?? (isStale ? { text: TEXTS.stale, kind: "stale" } : undefined));
}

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
  const typed = (event as CustomEvent<Notice | null>).detail?.typed;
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
  render();
  dismissal?.abort();
  dismissal = new AbortController();
  const { signal } = dismissal;
  const readAt = performance.now() + (kind === "too-large" ? 0 : problem.typed ? COPYING_MS : READING_MS);
  const dismiss = ({ target }: Event): void => {
    if (noticeElement.contains(target as Node)) return;
    setTimeout(() => signal.aborted || hideProblem(), readAt - performance.now());
  };
  for (const type of kind === "too-large" ? ["input", "pagewire:navigate"] : ["click", "submit"]) {
    addEventListener(type, dismiss, { capture: true, signal });
  }
}

export function showStale(stale: boolean): void {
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
