import { CLOSE_LEFT, CLOSE_REFUSED, isControlFrame, type ServerFrame, WELCOME } from "../../runtime/protocol.ts";
import { decode, encode } from "../foundation/codec.ts";
import { clientUrl, serverAnswers } from "../foundation/urls.ts";
import type { Socket } from "../loader/calls.ts";
import { callChunk, missingChunk, requireChunk } from "../loader/chunks.ts";
import { sendWaiting } from "../sending/delivery.ts";
import { connection } from "../state/connection.ts";
import { handleFrame, helloFrame, holderOfView } from "./frames.ts";
import { setStatus } from "./status.ts";

/** Carries one piece of news: cookies have changed. */
export const otherTabs = new BroadcastChannel("pagewire");

type Timer = ReturnType<typeof setTimeout> | undefined;

/** How long an open socket may leave a frame unanswered before it counts as stalled. */
const ANSWER_MS = 8000;
/** The same for a hello. A rebuild waits for `load`, which may be slow. */
const WELCOME_MS = 30_000;
/** Any frame counts as unsent at first, so only more than this is a long one on its way. */
const LONG_FRAME_BYTES = 999;
/** After this many sockets that were blocked, HTTP stands in. */
const MAX_BLOCKED = 3;

const COOKIE_CHECK_MS = 1000;

const FIRST_RETRY_MS = 100;
const MAX_RETRY_MS = 5000;
const RETRY_GROWTH = 1.6;

export let socket: Socket | undefined;
let silenceMs = ANSWER_MS;
/** Sockets in a row that brought no frame although the server answers requests. */
let blocked = 0;
let heard = false;
let awaitsAnswer = false;
let retryTimer: Timer;
let watchdog: Timer;
/** Frames are applied one after another, and a chunk may take a while to come. */
let work: Promise<unknown> = Promise.resolve();

connection.sendBytes = (bytes, needsAnswer) => {
  if (!connection.ready) return;
  socket?.send(bytes);
  if (needsAnswer && !awaitsAnswer) expectFrame(ANSWER_MS, true);
};

function expectFrame(within: number, answer: boolean): void {
  awaitsAnswer = answer;
  clearTimeout(watchdog);
  const unsent = socket?.bufferedAmount ?? 0;
  // A long paste on a slow connection is no stall while it is still leaving.
  watchdog = setTimeout(
    () => (unsent > LONG_FRAME_BYTES && unsent !== socket?.bufferedAmount ? expectFrame(within, answer) : lost()),
    within,
  );
}

export function detach(code?: number): void {
  if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
  socket?.close(code);
  socket = undefined;
  connection.ready = false;
  clearTimeout(watchdog);
  clearTimeout(retryTimer);
}

async function lost(event?: CloseEvent): Promise<void> {
  detach();
  setStatus("disconnected");
  if (event?.code === CLOSE_REFUSED) console.error(`Pagewire: ${event.reason}`);
  retryTimer = setTimeout(connect, retryDelay(connection.attempts++));
  if (heard) return;
  blocked = (await serverAnswers()) ? blocked + 1 : 0;
}

function retryDelay(attempts: number): number {
  const jitter = 0.5 + Math.random();
  return attempts && Math.min(FIRST_RETRY_MS * RETRY_GROWTH ** attempts, MAX_RETRY_MS) * jitter;
}

function inTurn(task: () => unknown): void {
  work = work.then(task).catch(reportError);
}

function unblock(): void {
  blocked = 0;
  connect();
}

export async function connect(): Promise<void> {
  detach();
  // The last patches may have a cookie to fetch, which the new socket must bring.
  await work;
  // A tree that still waits for its chunk names templates that the next view would replace.
  while (connection.isOutOfSync && missingChunk()) await missingChunk();
  heard = false;
  connection.cookies = document.cookie;
  const url = new URL(`../socket?holder=${holderOfView()}`, clientUrl).href;
  const polls = blocked >= MAX_BLOCKED;
  if (polls) await requireChunk("polling");
  const own = (polls && callChunk("polling", url, unblock)) || openSocket(url);
  detach();
  socket = own;
  expectFrame(ANSWER_MS, true);
  own.onclose = lost;
  own.onopen = () => {
    silenceMs = WELCOME_MS;
    expectFrame(silenceMs, true);
    inTurn(() => own.send(encode(helloFrame())));
  };
  own.onmessage = ({ data }) => {
    const frame = decode(data) as ServerFrame;
    heard = true;
    if (blocked < MAX_BLOCKED) blocked = 0;
    if (isControlFrame(frame) && frame[0] === WELCOME) {
      const [, , , heartbeatMs] = frame;
      silenceMs = heartbeatMs * 2 + ANSWER_MS;
    }
    expectFrame(silenceMs, false);
    connection.unapplied.add(frame);
    inTurn(() => handleFrame(frame, own === socket));
    inTurn(() => connection.unapplied.delete(frame));
  };
}

function openSocket(url: string): Socket {
  return Object.assign(new WebSocket(url.replace("http", "ws")), { binaryType: "arraybuffer" });
}

export function stayConnected(): void {
  const retryNow = (): unknown => socket || document.hidden || connect();
  // The network has changed, so a socket that looks open is probably dead.
  addEventListener("online", connect);
  addEventListener("pageshow", retryNow);
  document.addEventListener("visibilitychange", retryNow);
  // It looks for cookies that a request has changed, of which no event tells in every browser.
  setInterval(sendWaiting, COOKIE_CHECK_MS);
  addEventListener("focus", sendWaiting);
  otherTabs.onmessage = () => {
    connection.cookies = undefined;
    sendWaiting();
  };
  addEventListener("pagehide", ({ persisted }) => {
    detach(persisted ? undefined : CLOSE_LEFT);
    if (persisted) setStatus("disconnected");
  });
  connect();
}
