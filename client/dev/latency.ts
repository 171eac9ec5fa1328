// The switch that `vite` puts on each live page. It delays this tab's frames, and shows what the last event has cost.
import type { EVENT, MESSAGE } from "../../runtime/protocol.ts";

/** It is served as one file, so it can import only types. */
const ANSWERED: number[] = [1, 2] satisfies [typeof EVENT, typeof MESSAGE];

const CHOICES = [0, 100, 300];
const STORAGE_KEY = "pagewire-latency";
/** In CBOR, the first byte of a negative number, which is what a control frame starts with. */
const FIRST_NEGATIVE = 0x20;

const STYLES = `
:host { position: fixed; z-index: 2147483647; inset: auto 50% 0 auto; translate: 50%; display: flex; gap: 6px; padding: 2px 6px;
  border-radius: 6px 6px 0 0; background: #222; color: #eee; font: 11px/18px system-ui; white-space: nowrap; user-select: none }
[role=radio] { display: inline-block; padding: 0 5px; border-radius: 4px; cursor: pointer }
[aria-checked=true] { background: #eee; color: #222 }
[part]:empty { display: none }
@media print { :host { display: none } }`;

const host = document.createElement("pagewire-latency");
const root = host.attachShadow({ mode: "open" });
const cost = create("span", { part: "cost" });
let roundTrip = 0;

/** The last event, until the patch that leaves nothing pending. */
let last: { start: number; sent: number; received: number; isAnswered: boolean } | undefined;

/** Markup would need a policy on a page with Trusted Types. */
function create(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]): Element {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function choose(ms: number): void {
  roundTrip = CHOICES.includes(ms) ? ms : 0;
  for (const choice of root.querySelectorAll<HTMLElement>("[role=radio]")) {
    const isChosen = Number(choice.dataset.ms) === roundTrip;
    choice.ariaChecked = `${isChosen}`;
    // It is no part of the page's own order of tabbing.
    choice.tabIndex = -1;
  }
  try {
    if (roundTrip) sessionStorage.setItem(STORAGE_KEY, `${roundTrip}`);
    else sessionStorage.removeItem(STORAGE_KEY);
  } catch {}
}

/** Runs tasks half a round trip late, and in their order even if that has just been shortened. */
function delayQueue(): { add(task: () => void): void; flush(): void } {
  const tasks: (() => void)[] = [];
  let lastDue = 0;
  return {
    add(task) {
      lastDue = Math.max(lastDue, performance.now() + roundTrip / 2);
      if (!roundTrip && !tasks.length) task();
      else if (tasks.push(task)) setTimeout(() => tasks.shift()?.(), lastDue - performance.now());
    },
    flush() {
      for (const task of tasks.splice(0)) task();
    },
  };
}

/** The first item of a frame, which is an array whose length takes extra bytes from 24 items on. */
function firstByte(frame: Uint8Array): number {
  const length = frame[0] & 0x1f;
  return frame[length < 24 ? 1 : 1 + 2 ** (length - 24)];
}

const { send, close } = WebSocket.prototype;
const outgoing = new WeakMap<WebSocket, ReturnType<typeof delayQueue>>();

/** The client may have made its socket already, so that is found by its next frame. */
function takeOver(socket: WebSocket): ReturnType<typeof delayQueue> {
  const { onmessage, onclose } = socket;
  const [up, down] = [delayQueue(), delayQueue()];
  socket.onmessage = (event) => {
    down.add(() => {
      const kind = firstByte(new Uint8Array(event.data));
      if (last && kind < FIRST_NEGATIVE) {
        last.received += event.data.byteLength;
        last.isAnswered ||= kind > 0;
      }
      if (socket.onmessage) onmessage?.call(socket, event);
    });
  };
  socket.onclose = (event) => down.add(() => socket.onclose && onclose?.call(socket, event));
  outgoing.set(socket, up);
  return up;
}

WebSocket.prototype.send = function (this: WebSocket, data): void {
  if (!(data instanceof Uint8Array) || !this.url.includes("/_pagewire/socket")) {
    send.call(this, data);
    return;
  }
  if (ANSWERED.includes(firstByte(data)))
    last = { start: performance.now(), sent: data.length, received: 0, isAnswered: false };
  (outgoing.get(this) ?? takeOver(this)).add(() => this.readyState === WebSocket.OPEN && send.call(this, data));
};

WebSocket.prototype.close = function (this: WebSocket, ...args): void {
  outgoing.get(this)?.flush();
  close.apply(this, args);
};

document.addEventListener("pagewire:patch", () => {
  if (!last?.isAnswered) return;
  const ms = Math.round(performance.now() - last.start);
  cost.textContent = `took ${ms} ms, ↑${last.sent} B ↓${last.received} B`;
  if (!document.querySelector("[data-pending],[data-navigating]")) last = undefined;
});

const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLES);
root.adoptedStyleSheets = [sheet];
// Spans with roles, so that no selector of an app's own tests for buttons or fields finds one.
const choices = CHOICES.map((ms) => create("span", { role: "radio", "data-ms": `${ms}` }, `${ms ? `+${ms}` : 0} ms`));
root.append(create("div", { role: "radiogroup", "aria-label": "Added round trip" }, ...choices), cost);
root.addEventListener("click", (event) => {
  const ms = event.target instanceof HTMLElement && event.target.dataset.ms;
  if (ms) choose(Number(ms));
  event.stopPropagation();
});
host.role = "region";
host.ariaLabel = "Pagewire development";
try {
  choose(Number(sessionStorage.getItem(STORAGE_KEY)));
} catch {
  choose(0);
}
document.documentElement.append(host);
