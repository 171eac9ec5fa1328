import { emit } from "./page.ts";

const notice = document.createElement("div");
notice.role = "status";
notice.id = "pagewire-notice";
notice.style.cssText =
  "position:fixed;bottom:1em;left:1em;z-index:99999;padding:.5em 1em;border-radius:.5em;background:#222;color:#fff;" +
  "font:14px system-ui;pointer-events:none";

/** Shows a line of text that blocks nothing, or with no text hides it. */
export function notify(text?: string): void {
  notice.remove();
  if (emit("notice", text) && text) {
    notice.textContent = text;
    document.body.append(notice);
  }
}
