import { sendMessage } from "../outbox.ts";
import { startTransfer, transfers } from "./upload-sender.ts";

/** On a file input or a drop zone: the id of its `useUpload`. */
const ATTRIBUTE = "data-pw-upload";

interface Picked {
  file: File;
  source: Element;
  preview: string;
  /** The server has all of it. It is kept to be sent again if the view is rebuilt. */
  done?: boolean;
}

const picked = new Map<string, Picked>();

/** Forms whose submit waits for files, each with the button that was used. */
const waitingForms = new Map<HTMLFormElement, HTMLElement | null>();

let viewId: string | undefined;

function offer(id: string, { file, source, preview }: Picked): void {
  sendMessage("upload", ["add", id, source.getAttribute(ATTRIBUTE), file.name, file.size, file.type, preview]);
}

function add(source: Element, files: FileList): void {
  for (const file of files) {
    const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    // Opened by itself, an SVG's blob would run its scripts on this origin.
    const preview = /^image\/(png|jpeg|gif|webp|avif|bmp)$/.test(file.type) ? URL.createObjectURL(file) : "";
    picked.set(id, { file, source, preview });
    offer(id, { file, source, preview });
  }
}

function takeFrom(input: Element): void {
  if (!(input instanceof HTMLInputElement) || !input.hasAttribute(ATTRIBUTE) || !input.files) return;
  add(input, input.files);
  // So that the same file can be picked again.
  input.value = "";
}

function zoneOf({ target }: Event): Element | null {
  return target instanceof Element ? target.closest(`[${ATTRIBUTE}]:not(:disabled)`) : null;
}

function isUploading(form: HTMLFormElement): boolean {
  return [...picked.values()].some(
    ({ source, done }) => !done && ((source as HTMLInputElement).form ?? source.closest("form")) === form,
  );
}

function submitReadyForms(): void {
  for (const [form, submitter] of waitingForms) {
    if (isUploading(form)) continue;
    waitingForms.delete(form);
    form.removeAttribute("data-pending");
    if (form.isConnected) HTMLFormElement.prototype.requestSubmit.call(form, submitter?.isConnected ? submitter : null);
  }
}

function receive(event: Event, data: DataTransfer | null): void {
  const zone = zoneOf(event);
  zone?.removeAttribute("data-dragging");
  if (!zone || !data?.files.length) return;
  event.preventDefault();
  add(zone, data.files);
}

// On the window, so that the page's own change handler sees the event first.
addEventListener("change", ({ target }) => takeFrom(target as Element));
addEventListener("drop", (event) => receive(event, event.dataTransfer));
addEventListener("paste", (event) => receive(event, event.clipboardData));
addEventListener("dragleave", (event) => zoneOf(event)?.removeAttribute("data-dragging"));
addEventListener("dragover", (event) => {
  const zone = zoneOf(event);
  if (!zone || !event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  zone.setAttribute("data-dragging", "");
});
addEventListener(
  "submit",
  (event) => {
    const form = event.target as HTMLFormElement;
    if (!isUploading(form)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    form.setAttribute("data-pending", "");
    waitingForms.set(form, event.submitter);
  },
  true,
);
document.addEventListener("pagewire:patch", submitReadyForms);

function forget(id: string): void {
  URL.revokeObjectURL(picked.get(id)?.preview ?? "");
  picked.delete(id);
  transfers.delete(id);
}

const steps = {
  /** A view with uploads is live. Files that an earlier view had are gone with its bucket, and are offered again. */
  start(view: string): void {
    if (viewId && view !== viewId) {
      transfers.clear();
      for (const [id, entry] of picked) {
        entry.done = false;
        if (entry.source.isConnected) offer(id, entry);
        else forget(id);
      }
    }
    viewId = view;
    // What was picked before this chunk came.
    document.querySelectorAll(`input[${ATTRIBUTE}]`).forEach(takeFrom);
  },
  send(id: string, offset: number): void {
    const entry = picked.get(id);
    if (entry)
      void startTransfer(id, { file: entry.file, offset, failed: () => sendMessage("upload", ["unreadable", id]) });
  },
  done(id: string): void {
    const entry = picked.get(id);
    if (entry) entry.done = true;
  },
  /** Refused, removed, or taken over by the app. */
  forget,
};

export default function uploads(step: keyof typeof steps, id: string, offset: number): void {
  steps[step](id, offset);
}
