import { CLOSE_LEFT } from "../../../runtime/protocol.ts";
import { connect, detach, socket } from "../../connection/socket.ts";
import type { Socket } from "../../loader/calls.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { sendSignal } from "../../sending/frames.ts";
import { connection } from "../../state/connection.ts";
import { outbox } from "../../state/outbox.ts";

const CHECK_MS = 1000;

/** The socket over which the server has been told. */
let told: Socket | undefined;
let watch: ReturnType<typeof setInterval> | undefined;

function tellServer(): void {
  told = connection.ready ? socket : undefined;
  sendSignal("hidden", document.hidden);
}

/** The main script connects when the tab is looked at. Before that, a script may make an event, or another tab may log out. */
function wakeIfNeeded(wakeAt: number): void {
  if (!socket && !outbox.size && document.cookie === connection.cookies && Date.now() < wakeAt) return;
  clearInterval(watch);
  if (!socket) connect();
}

document.addEventListener("visibilitychange", tellServer);
for (const name of ["connect", "patch"])
  document.addEventListener(`pagewire:${name}`, () => told === socket || tellServer());
tellServer();

defineChunk("sleep", (wakeAfterMs) => {
  const isUpToDate = connection.ready && !connection.isOutOfSync && !connection.checkpointGap;
  if (!document.hidden || !isUpToDate || outbox.size) return;
  const wakeAt = Date.now() + wakeAfterMs;
  detach(CLOSE_LEFT);
  clearInterval(watch);
  watch = setInterval(wakeIfNeeded, CHECK_MS, wakeAt);
});
