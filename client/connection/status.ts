import { notify } from "../foundation/notice.ts";
import { emit } from "../foundation/page-events.ts";
import { connection } from "../state/connection.ts";

/** A drop that is over sooner shows nothing. */
const NOTICE_AFTER_MS = 2000;

let noticeTimer: ReturnType<typeof setTimeout> | undefined;

/** Tells styles, scripts and the user whether the page is live. */
export function setStatus(status: "connected" | "disconnected"): void {
  const { dataset } = document.documentElement;
  if (dataset.pagewire === status) return;
  dataset.pagewire = status;
  clearTimeout(noticeTimer);
  if (status === "connected") {
    connection.attempts = 0;
    notify("connection");
    emit("connect");
  } else {
    noticeTimer = setTimeout(notify, NOTICE_AFTER_MS, "connection", { text: "Reconnecting…", kind: "reconnecting" });
    emit("disconnect");
  }
}
