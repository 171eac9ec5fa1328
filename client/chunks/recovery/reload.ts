/**
 * Carries state and fields through the one reload that new client code needs. Clients of every older version call this
 * file at `_pagewire/reload.js`, so it imports nothing, and `("save", checkpoint)` must keep its meaning.
 */

type Caret = [start: number | null, end: number | null];

type SavedField = [label: string, value: string | string[], checked: boolean, caret: Caret | false];

/** The id is empty for the page itself. */
type SavedScroll = [id: string, left: number, top: number];

type Carried = [version: 1, url: string, checkpoint: string | undefined, fields: SavedField[], scrolls: SavedScroll[]];

/** The least time between two reloads, or servers that disagree on the version would cause a loop. */
const PAUSE_MS = 30_000;

const CARRIED = "pagewire";
const RELOADED_AT = "pagewire-reloaded";

/** Each call loads this file anew, so its one timer is kept outside it. */
const waiting = self as { pagewireReload?: ReturnType<typeof setTimeout> };

function allFields(): HTMLInputElement[] {
  const selector = "select,textarea,input:not([type=password],[type=hidden],[type=file])";
  return [...document.querySelectorAll<HTMLInputElement>(selector)];
}

function optionsOf(field: Element): HTMLOptionElement[] | undefined {
  return field instanceof HTMLSelectElement ? [...field.options] : undefined;
}

function currentUrl(): string {
  return location.pathname + location.search;
}

function labelOf(field: HTMLInputElement): string {
  // Ids from `useId` depend on the order of mounting.
  return [field.type, field.name, field.id.replace(/^pw-\d+/, "")].join();
}

function gather(checkpoint: string | undefined): Carried {
  const fields = allFields().map((field): SavedField => {
    const chosen = optionsOf(field)?.flatMap((option) => (option.selected ? [option.value] : []));
    const caret: Caret = [field.selectionStart, field.selectionEnd];
    return [labelOf(field), chosen ?? field.value, field.checked, field === document.activeElement && caret];
  });
  const scrolls = [...document.querySelectorAll("[id]")]
    .filter(({ scrollLeft, scrollTop }) => scrollLeft || scrollTop)
    .map(({ id, scrollLeft, scrollTop }): SavedScroll => [id, scrollLeft, scrollTop]);
  return [1, currentUrl(), checkpoint, fields, [["", scrollX, scrollY], ...scrolls]];
}

function save(checkpoint: string | undefined): void {
  try {
    const [last, pause]: number[] = JSON.parse(sessionStorage.getItem(RELOADED_AT) ?? "[0,0]");
    const elapsed = Date.now() - last;
    if (elapsed < pause) {
      // A page that lacks a chunk to go live with has nothing else that would try again.
      const again = (): unknown => document.documentElement.dataset.pagewire === "connected" || save(checkpoint);
      clearTimeout(waiting.pagewireReload);
      waiting.pagewireReload = setTimeout(again, pause - elapsed);
      return;
    }
    // A reload that is needed again as soon as it is allowed has not helped.
    sessionStorage.setItem(RELOADED_AT, JSON.stringify([Date.now(), elapsed < pause * 2 ? pause * 4 : PAUSE_MS]));
    sessionStorage.setItem(CARRIED, JSON.stringify(gather(checkpoint)));
  } catch {
    // Without storage, the age of the page is all there is to go by.
    if (performance.now() < PAUSE_MS) return;
  }
  location.reload();
}

function putBack(saved: SavedField[], scrolls: SavedScroll[]): void {
  const fields = allFields();
  for (const [label, value, checked, caret] of saved) {
    // The new code may have other fields, so each is found by its label and its order among namesakes.
    const index = fields.findIndex((field) => labelOf(field) === label);
    if (index < 0) continue;
    const [field] = fields.splice(index, 1);
    if (Array.isArray(value)) {
      for (const option of optionsOf(field) ?? []) option.selected = value.includes(option.value);
    } else if (field.type === "checkbox" || field.type === "radio") {
      if (field.value === value) field.checked = checked;
    } else if (field.value !== value) {
      field.value = value;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    if (caret) field.focus({ preventScroll: true });
    if (caret && typeof field.selectionEnd === "number") field.setSelectionRange(...caret);
  }
  // The browser tried this itself, but before the state that gives the page its height was back.
  for (const [id, left, top] of scrolls) {
    (id ? document.getElementById(id) : window)?.scrollTo({ left, top, behavior: "instant" });
  }
}

/** Returns the checkpoint, and refills the fields once the page has its state back. */
function restore(): string | undefined {
  const [version, url, checkpoint, fields, scrolls]: Carried = JSON.parse(sessionStorage.getItem(CARRIED) ?? "[]");
  sessionStorage.removeItem(CARRIED);
  if (version !== 1 || url !== currentUrl()) return undefined;
  // The event comes in the middle of a patch, whose last step writes the server's values into the fields.
  document.addEventListener("pagewire:connect", () => setTimeout(putBack, 0, fields, scrolls), { once: true });
  return checkpoint ?? undefined;
}

export default function reload(step: "save" | "restore", checkpoint?: string): unknown {
  return step === "save" ? save(checkpoint) : restore();
}
