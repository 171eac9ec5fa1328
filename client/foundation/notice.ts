import { emit, type Notice } from "./page-events.ts";

export const noticeElement: HTMLElement = document.createElement("div");
noticeElement.role = "status";
noticeElement.id = "pagewire-notice";
// In the top layer, above any modal dialog.
noticeElement.popover = "manual";
noticeElement.style.cssText =
  "position:fixed;inset:auto auto 1em 1em;max-width:calc(100vw - 4em);border:0;padding:.5em 1em;" +
  "border-radius:.5em;background:#222;color:#fff;font:14px system-ui;pointer-events:none";

const notices: { connection?: Notice; problem?: Notice } = {};

/** Shows a short text that blocks nothing, or with no notice takes it back. One about the connection comes first. */
export function notify(about: keyof typeof notices, notice?: Notice): void {
  notices[about] = notice;
  const shown = notices.connection ?? notices.problem;
  noticeElement.remove();
  if (emit("notice", shown) && shown) {
    noticeElement.textContent = shown.text;
    document.body.appendChild(noticeElement).showPopover?.();
  }
}
