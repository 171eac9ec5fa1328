import {
  ACK,
  CLOSE_LEFT,
  CLOSE_REFUSED,
  GOODBYE,
  HELLO,
  PING,
  PROTOCOL_VERSION,
  RELOAD,
  WELCOME,
} from "../runtime/protocol.ts";
import { decode, encode } from "./codec.ts";
import { feature, reload } from "./features.ts";
import { link } from "./link.ts";
import { notify } from "./notice.ts";
import { counts, drop, pump, rewind } from "./outbox.ts";
import { outbox } from "./outgoing.ts";
import { clientUrl, currentUrl, emit, settings } from "./page.ts";
import { applyPatch } from "./patch.ts";
import { templates } from "./templates.ts";

/** A WebSocket, or the HTTP fallback that stands in for one. */
export type Socket = Pick<WebSocket, "send" | "close" | "onopen" | "onmessage" | "onclose" | "bufferedAmount">;

type Timer = ReturnType<typeof setTimeout> | undefined;

/** How long an open socket may leave a frame unanswered before it counts as stalled. */
const ANSWER_MS = 8000;

export let socket: Socket | undefined;
let token = settings[0];
/** Tells this tab from a duplicate, which may have the same token from the cache. */
const tab = crypto.getRandomValues(new Uint32Array(4)).join();
let received = 0;
let silenceMs = ANSWER_MS;
let attempts = 0;
/** Sockets in a row that brought no frame although the server answers requests. Past 2, HTTP stands in. */
let blocked = 0;
let heard = false;
let awaitsAnswer = false;
let retryTimer: Timer;
let watchdog: Timer;
let noticeTimer: Timer;
/** Frames are applied one after another, and a feature's chunk may take a while to come. */
let work: Promise<unknown> = Promise.resolve();

link.send = (bytes, needsAnswer) => {
  if (!link.ready) return;
  socket?.send(bytes);
  if (needsAnswer && !awaitsAnswer) expectFrame(ANSWER_MS, true);
};

export function setState(state: string): void {
  const { dataset } = document.documentElement;
  if (dataset.pagewire === state) return;
  dataset.pagewire = state;
  clearTimeout(noticeTimer);
  if (state === "connected") {
    attempts = 0;
    notify();
    emit("connect");
  } else {
    noticeTimer = setTimeout(notify, 2000, "Reconnecting…");
    emit("disconnect");
  }
}

function expectFrame(within: number, answer: boolean): void {
  awaitsAnswer = answer;
  clearTimeout(watchdog);
  const unsent = socket?.bufferedAmount as number;
  // A long paste on a slow line is no stall while it is still leaving. Any frame counts as unsent at first.
  watchdog = setTimeout(
    () => (unsent > 999 && unsent !== socket?.bufferedAmount ? expectFrame(within, answer) : lost()),
    within,
  );
}

function detach(code?: number): void {
  if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
  socket?.close(code);
  socket = undefined;
  link.ready = false;
  clearTimeout(watchdog);
  clearTimeout(retryTimer);
}

async function lost(event?: CloseEvent): Promise<void> {
  detach();
  setState("disconnected");
  if (event?.code === CLOSE_REFUSED) console.error(`Pagewire: ${event.reason}`);
  const delay = attempts && Math.min(100 * 1.6 ** attempts, 5000) * (0.5 + Math.random());
  attempts++;
  retryTimer = setTimeout(connect, delay);
  if (heard) return;
  const answer = await fetch(clientUrl, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
  blocked = answer && answer.status < 500 ? blocked + 1 : 0;
}

function unblock(): void {
  blocked = 0;
  connect();
}

export async function connect(): Promise<void> {
  detach();
  heard = false;
  // The token starts with the name of the process that has the view, by which a worker passes the socket on.
  const url = new URL(`../socket?holder=${token.split(".")[0]}`, clientUrl).href;
  const own = (blocked > 2 && ((await feature("polling", url, unblock)) as Socket)) || openSocket(url);
  detach();
  socket = own;
  const inTurn = (task: () => unknown): void => {
    work = work.then(task).catch(reportError);
  };
  expectFrame(ANSWER_MS, true);
  own.onclose = lost;
  own.onopen = () => {
    // A rebuild waits for `load`, which may be slow.
    silenceMs = 30_000;
    expectFrame(silenceMs, true);
    const version = `${PROTOCOL_VERSION}/${clientUrl.split("/").at(-2)}`;
    inTurn(() => own.send(encode([HELLO, version, token, tab, received, currentUrl(), link.checkpoint, link.damaged])));
  };
  own.onmessage = ({ data }) => {
    const frame = decode(data) as unknown[];
    heard = true;
    if (blocked < 3) blocked = 0;
    if (frame[0] === WELCOME) silenceMs = (frame[3] as number) * 2 + ANSWER_MS;
    expectFrame(silenceMs, false);
    inTurn(() => handle(frame, own));
  };
}

function openSocket(url: string): Socket {
  return Object.assign(new WebSocket(url.replace("http", "ws")), { binaryType: "arraybuffer" });
}

function handle(frame: unknown[], from: Socket): unknown {
  const [kind, first, second] = frame;
  if (kind === PING) link.send(encode([ACK, received]));
  else if (kind === GOODBYE) {
    link.ready = false;
    rewind(counts.started);
  } else if (kind === RELOAD) return first ? location.replace(first as string) : reload();
  else if (kind === WELCOME) {
    if (first !== token) {
      token = first as string;
      link.damaged = link.rebuilt = true;
      templates.length = received = counts.started = 0;
      for (const outgoing of outbox) if (outgoing.number) drop(outgoing, "interrupted");
    }
    rewind(second as number);
    link.maxFrameBytes = frame[4] as number;
    link.ready = from === socket;
    if (link.ready && !link.damaged) setState("connected");
    pump();
  } else {
    received++;
    return applyPatch(frame);
  }
}

export function stayConnected(): void {
  const retryNow = (): unknown => socket || document.hidden || connect();
  // The network has changed, so a socket that looks open is probably dead.
  addEventListener("online", connect);
  addEventListener("pageshow", retryNow);
  document.addEventListener("visibilitychange", retryNow);
  addEventListener("pagehide", ({ persisted }) => {
    detach(persisted ? undefined : CLOSE_LEFT);
    if (persisted) setState("disconnected");
  });
  connect();
}
