// The Sortable of `pagewire/ui`: what is held, the keyboard, and what screen readers are told.
import { refocus } from "./focus.ts";
import { aim, cancel, groupOf, itemOf, itemsOf, LIST, listeners, type Move, moves, send } from "./moves.ts";
import { watchPointer } from "./pointer.ts";

const HANDLE = `${LIST}>*>.pw-handle`;

/** The move that the user is making, and where its item was. */
let held: { move: Move; start: Move; byKeyboard: boolean } | undefined;

const voice = document.createElement("div");
voice.className = "pw-unseen";
voice.setAttribute("aria-live", "assertive");
document.body.append(voice);

function say(move: Move, ...names: string[]): void {
  const item = itemOf(move);
  const items = itemsOf(move.to);
  const messages = JSON.parse(move.to.dataset.messages ?? "{}");
  const words: Record<string, unknown> = {
    item: item?.dataset.label ?? item?.textContent?.trim().slice(0, 80) ?? "",
    place: items.indexOf(item as HTMLElement) + 1,
    count: items.length,
    list: move.to.getAttribute("aria-label"),
  };
  voice.textContent = names
    .map((name) => messages[name])
    .join(" ")
    .replace(/{(\w+)}/g, (_, word) => `${words[word]}`);
}

function handleOf(item: HTMLElement | undefined): HTMLElement | undefined {
  return item?.firstElementChild as HTMLElement | undefined;
}

function mark(): void {
  refocus();
  const item = held && itemOf(held.move);
  for (const other of document.querySelectorAll<HTMLElement>(`${LIST}>[data-held]`)) {
    if (other === item) continue;
    other.removeAttribute("data-held");
    handleOf(other)?.removeAttribute("aria-pressed");
  }
  item?.setAttribute("data-held", held?.byKeyboard ? "keyboard" : "pointer");
  handleOf(item)?.setAttribute("aria-pressed", "true");
}

function pickUp(item: HTMLElement, byKeyboard = false): Move {
  if (held) release(false);
  const to = item.parentElement as HTMLElement;
  const move: Move = { id: item.dataset.id as string, to, before: null, after: null };
  aim(move, to, itemsOf(to).indexOf(item));
  moves.push(move);
  held = { move, start: { ...move }, byKeyboard };
  mark();
  say(move, "moved");
  return move;
}

function release(keeps: boolean): void {
  if (!held) return;
  const { move, start } = held;
  const isMoved = keeps && !!itemOf(move) && (move.to !== start.to || move.before !== start.before);
  held = undefined;
  say(move, ...(keeps ? ["dropped", "moved"] : ["cancelled"]));
  if (isMoved) send(move);
  else cancel(move);
  mark();
}

function step(move: Move, key: string): void {
  const item = itemOf(move) as HTMLElement;
  const index = itemsOf(move.to).indexOf(item);
  const lists = groupOf(move.to).filter((list) => list.checkVisibility?.() !== false);
  const sideways = ({ ArrowRight: 1, ArrowLeft: -1 }[key] ?? 0) * (getComputedStyle(item).direction === "rtl" ? -1 : 1);
  const place = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: Number.POSITIVE_INFINITY }[key] ?? index;
  aim(move, lists[lists.indexOf(move.to) + sideways] ?? move.to, place);
  item.scrollIntoView?.({ block: "nearest", inline: "nearest" });
  say(move, "moved");
}

document.addEventListener("keydown", (event) => {
  if (!held?.byKeyboard || !(event.target as Element).matches(HANDLE)) return;
  if (event.key === "Escape") release(false);
  else if (/^(?:Arrow|Home|End)/.test(event.key)) step(held.move, event.key);
  else return;
  event.preventDefault();
});

// Space and Enter come as a click, and so does a screen reader's own way to press a button.
document.addEventListener("click", ({ target, detail }) => {
  const handle = (target as Element).closest?.(HANDLE);
  if (!handle || detail) return;
  if (held) release(true);
  else pickUp(handle.parentElement as HTMLElement, true);
});

document.addEventListener("focusin", ({ target }) => {
  const item = (target as Element).matches(HANDLE) ? (target as Element).parentElement : undefined;
  if (held?.byKeyboard && item?.dataset.id !== held.move.id) release(false);
});
addEventListener(
  "pointerdown",
  () => {
    if (held?.byKeyboard) release(false);
  },
  true,
);

listeners.shown = () => {
  if (held?.byKeyboard && !itemOf(held.move)) release(false);
  mark();
};
listeners.ended = (move) => {
  const item = itemOf(move);
  const next = item?.nextElementSibling as HTMLElement | null;
  const previous = item?.previousElementSibling as HTMLElement | null;
  const isThere = (next?.dataset.id ?? null) === move.before || (previous?.dataset.id ?? null) === move.after;
  const isMovedAgain = moves.some(({ id }) => id === move.id);
  if (item && !isMovedAgain && (item.parentElement !== move.to || !isThere)) say(move, "refused");
};
watchPointer({ pickUp, release });

export default mark;
