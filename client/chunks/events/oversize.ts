import { notify } from "../../notice.ts";

/** Says why an event was not sent, until the user edits again. */
export default function oversize(limit: number): void {
  notify(`Too large to send: the limit is ${limit >> 10} KB.`);
  addEventListener("input", () => notify(), { capture: true, once: true });
}
