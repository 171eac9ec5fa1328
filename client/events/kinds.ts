/** The kinds of event that the client tells apart, by their types. */

/** What the client reads of events, each of which has only some of it. */
export type AnyEvent = Event &
  Partial<
    Omit<KeyboardEvent & MouseEvent, keyof Event> &
      Pick<ClipboardEvent, "clipboardData"> &
      Pick<DragEvent, "dataTransfer"> &
      Pick<ToggleEvent, "newState">
  > & { submitter?: (HTMLElement & Partial<HTMLButtonElement>) | null };

/** They come in streams, and say nothing about a control's value. Each word starts the types of a family. */
const STREAMING = ["mouse", "pointer", "touch", "drag", "wheel", "scroll"];

export function isStreaming(type: string): boolean {
  return STREAMING.some((family) => type.startsWith(family));
}

/** They follow an opening or a closing, whoever caused it. */
export const TOGGLING = ["toggle", "close"];

/** They say that a control has another value now. */
export const CHANGING = ["input", "change", "volumechange", ...TOGGLING];

export const LEAVING = ["blur", "focusout"];

/** With these events and keys the user is done with something, so nothing that came before may wait any longer. */
export const CONCLUDING = ["submit", "reset", "click", "change", "Enter", "Escape", ...LEAVING];
