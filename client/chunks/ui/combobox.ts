import { expected, targetOf } from "../../dom/nodes.ts";

// The Combobox of `pagewire/ui`: ARIA's editable combobox with a list, whose value is in a hidden field.

const ROOT = ".pw-combobox";

interface Parts {
  root: HTMLElement;
  input: HTMLInputElement;
  popover: HTMLElement;
  list: HTMLElement;
  field: HTMLInputElement;
}

/** The one that the user is in. `query` is what they have typed since its text was last an option's. */
let current: { parts: Parts; isOpen: boolean; query?: string; active?: string } | undefined;

/** The label of the user's last choice, which a search may have taken out of the list. */
const choices = new WeakMap<Element, [value: string, label: string]>();

function partsAt(target: EventTarget | null): Parts | undefined {
  const root = target instanceof Element && target.closest<HTMLElement>(ROOT);
  return root ? partsOf(root) : undefined;
}

function partsOf(root: HTMLElement): Parts {
  const [input, field] = root.querySelectorAll<HTMLInputElement>(":scope>input");
  const popover = expected(root.querySelector<HTMLElement>(":scope>:not(input)"));
  return { root, input, popover, field, list: expected(popover.querySelector<HTMLElement>(":scope>*")) };
}

function optionsOf({ list }: Parts): HTMLElement[] {
  return [...list.querySelectorAll<HTMLElement>(":scope>*")];
}

function choosable(parts: Parts): HTMLElement[] {
  return optionsOf(parts).filter((option) => !option.hidden && !option.hasAttribute("aria-disabled"));
}

/** Letters that Unicode does not take apart. */
const STROKED: Record<string, string> = { ł: "l", ø: "o", đ: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

/** Without case and accents. */
function plain(text: string | null): string {
  const letters = (text ?? "").normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  return letters.replace(/[^ -~]/g, (letter) => STROKED[letter] ?? letter);
}

function labelOf(parts: Parts): string {
  const { root, field } = parts;
  const [value, label] = choices.get(root) ?? [];
  if (root.dataset.chosen === field.value) return root.dataset.label ?? "";
  const listed = optionsOf(parts).find((option) => option.dataset.value === field.value);
  return listed?.textContent ?? ((value === field.value && label) || field.value);
}

/** Makes the open list match the query, and options that a patch may have changed. */
function draw(): void {
  if (!current) return;
  const { parts, isOpen, query } = current;
  const { root, input, popover, list, field } = parts;
  // The server's answer may match in ways of its own. Until it has come, the last options are narrowed here.
  const filter = "searches" in root.dataset && !input.hasAttribute("data-pending") ? "" : plain(query ?? "");
  for (const option of optionsOf(parts)) option.hidden = !plain(option.textContent).includes(filter);
  const offered = choosable(parts);
  const active = offered.find((option) => option.dataset.value === current?.active) ?? (query ? offered[0] : undefined);
  current.active = active?.dataset.value;
  optionsOf(parts).forEach((option, index) => {
    option.id = `${list.id}-${index}`;
    option.setAttribute("aria-selected", `${option === active}`);
    option.toggleAttribute("data-chosen", option.dataset.value === field.value);
  });
  list.hidden = optionsOf(parts).every((option) => option.hidden);
  list.setAttribute(
    "aria-label",
    input.getAttribute("aria-label") ?? input.labels?.[0]?.textContent ?? input.placeholder,
  );
  expected(popover.querySelector<HTMLElement>("[role=status]>*")).hidden =
    !list.hidden || input.hasAttribute("data-pending");
  input.setAttribute("aria-expanded", `${isOpen && !list.hidden}`);
  if (isOpen && active) input.setAttribute("aria-activedescendant", active.id);
  else input.removeAttribute("aria-activedescendant");
  popover.togglePopover?.(isOpen);
}

function open(parts: Parts): NonNullable<typeof current> {
  if (current?.parts.root !== parts.root) current = { parts, isOpen: false };
  if (!current.isOpen && current.query === undefined) current.active = parts.field.value;
  current.isOpen = true;
  draw();
  return current;
}

function showActive({ list }: Parts): void {
  list.querySelector("[aria-selected=true]")?.scrollIntoView?.({ block: "nearest" });
}

/** Closes the list, and shows the value's label. With `option` that is the new value, and with null there is none. */
function finish(parts: Parts, option?: HTMLElement | null): void {
  const { root, input, field } = parts;
  const value = option === undefined ? field.value : (option?.dataset.value ?? "");
  current = { parts, isOpen: false };
  if (option) choices.set(root, [value, option.textContent ?? ""]);
  if (value !== field.value) {
    field.value = value;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  }
  input.value = labelOf(parts);
  draw();
}

/** Text that names an option chooses it, none chooses nothing, and any other gives way to the value's label. */
function leave(parts: Parts, query = current?.parts.root === parts.root ? current.query : undefined): void {
  const named = query ? namedBy(parts, query) : undefined;
  if (query?.trim() && !named && isSearching(parts)) {
    unanswered.set(parts.root, query);
    current = { parts, isOpen: false };
    draw();
  } else finish(parts, query?.trim() === "" ? null : named);
}

function namedBy(parts: Parts, query: string): HTMLElement | undefined {
  const usable = optionsOf(parts).filter((option) => !option.hasAttribute("aria-disabled"));
  return usable.find((option) => plain(option.textContent) === plain(query));
}

function isSearching({ root, input }: Parts): boolean {
  return "searches" in root.dataset && input.hasAttribute("data-pending");
}

/** The text of each that the user has left before the server's options came. */
const unanswered = new Map<HTMLElement, string>();

/** A button or a submit that came meanwhile, and would have gone with the old value. */
let heldBack: (() => void) | undefined;

function holdBack(event: Event): void {
  const target = targetOf(event);
  const button = event.type === "click" && target.closest<HTMLElement>("button,[type=submit]");
  if (!unanswered.size || !(button || event.type === "submit")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  heldBack = () => (button ? button.click() : target instanceof HTMLFormElement && target.requestSubmit());
}

for (const type of ["click", "submit"]) addEventListener(type, holdBack, true);

function settleUnanswered(): void {
  for (const [root, query] of unanswered) {
    const parts = partsOf(root);
    if (root.isConnected && isSearching(parts)) continue;
    const usersOwn = current?.parts.root === root ? undefined : current;
    unanswered.delete(root);
    leave(parts, query);
    current = usersOwn ?? current;
  }
  if (unanswered.size) return;
  heldBack?.();
  heldBack = undefined;
}

function onKey(parts: Parts, event: KeyboardEvent): boolean {
  const { key, altKey } = event;
  const state = current?.parts.root === parts.root ? current : undefined;
  if (key === "ArrowDown" || key === "ArrowUp") {
    const wasOpen = state?.isOpen;
    const opened = open(parts);
    const offered = choosable(parts);
    const at = offered.findIndex((option) => option.dataset.value === opened.active);
    const next = key === "ArrowDown" ? at + 1 : Math.max(at, 0) - 1;
    if (!altKey && (wasOpen || at < 0)) opened.active = offered.at(next % offered.length)?.dataset.value;
    draw();
    showActive(parts);
    return true;
  }
  if (!state?.isOpen || (key !== "Enter" && key !== "Escape")) return false;
  const active = choosable(parts).find((option) => option.dataset.value === state.active);
  if (key === "Escape" || active) finish(parts, key === "Escape" ? undefined : active);
  else if (state.query?.trim() === "" || isSearching(parts)) leave(parts);
  return true;
}

function isEditable(target: EventTarget | null, parts: Parts | undefined): parts is Parts {
  return target === parts?.input && !parts.input.readOnly;
}

document.addEventListener(
  "keydown",
  (event) => {
    const parts = partsAt(event.target);
    if (!isEditable(event.target, parts) || event.isComposing || !onKey(parts, event)) return;
    // Neither a form nor a dialog around it is to take the key.
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);

function onTyping(parts: Parts): void {
  unanswered.delete(parts.root);
  heldBack = undefined;
  Object.assign(open(parts), { query: parts.input.value, active: undefined });
  draw();
  parts.popover.scrollTop = 0;
}

// On the window, which hears it once the field has been marked as pending.
addEventListener("input", ({ target }) => {
  const parts = partsAt(target);
  if (isEditable(target, parts)) onTyping(parts);
});

document.addEventListener("click", (event) => {
  const target = targetOf(event);
  const parts = partsAt(target);
  const option = target.closest<HTMLElement>("[role=option]:not([aria-disabled])");
  if (parts && option) finish(parts, option);
  else if (isEditable(target, parts)) showActive(open(parts).parts);
});

// The focus stays in the field.
document.addEventListener("mousedown", (event) => {
  if (partsAt(event.target)?.popover.contains(targetOf(event))) event.preventDefault();
});

// Before the field's own blur is sent, so that a form checks the new value.
addEventListener(
  "blur",
  ({ target }) => {
    const parts = partsAt(target);
    if (parts && target === parts.input && document.activeElement !== target) leave(parts);
  },
  true,
);

/** Shows the label of each value, which the server may have changed or refused. */
function showLabels(): void {
  settleUnanswered();
  if (!current?.parts.root.isConnected) current = undefined;
  for (const root of document.querySelectorAll<HTMLElement>(ROOT)) {
    const parts = partsOf(root);
    const label = labelOf(parts);
    const isTyping = current?.parts.root === root && current.query !== undefined;
    if (!isTyping && !unanswered.has(parts.root) && parts.input.value !== label) parts.input.value = label;
  }
  if (current?.isOpen) draw();
}

for (const name of ["patch", "drop"]) document.addEventListener(`pagewire:${name}`, showLabels);
document.addEventListener("reset", () => setTimeout(showLabels));

// The user may have begun to type before this script came.
const focused = partsAt(document.activeElement);
if (focused && focused.input.value !== focused.input.defaultValue) onTyping(focused);
