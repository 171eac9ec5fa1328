// The meter under each example: the bytes of the last event and of its answer, counted on the socket.
import { onPage } from "pagewire/client";

// A frame is a CBOR array. From the browser its first item is its kind. From the server that is the number of events
// that the patch answers, or a negative number for a control frame.
const EVENT = 1;
const MESSAGE = 2;
const FIRST_NEGATIVE = 0x20;

/** A patch that starts with this op has a checkpoint too large to carry, which comes in the next. */
const BEHIND = 12;

/** Effects and promises can put the rest of an answer into a patch that follows at once. */
const FOLLOW_UP_MS = 50;

let last: { sent: number; received: number; running: boolean; isBehind?: boolean } | undefined;

/** The first bytes after the array's length, which takes extra bytes from 24 items on. */
function startOf(frame: Uint8Array): Uint8Array {
  const length = frame[0] & 0x1f;
  return frame.subarray(length < 24 ? 1 : 1 + 2 ** (length - 24));
}

function paint(): void {
  if (!last) return;
  for (const name of ["sent", "received"] as const) {
    const figure = document.querySelector(`#meter .${name}`);
    if (figure) figure.textContent = `${last[name].toLocaleString("en")} B`;
  }
}

function hear({ data }: MessageEvent<ArrayBuffer>): void {
  const [answered, firstOp] = startOf(new Uint8Array(data));
  if (!last || answered >= FIRST_NEGATIVE) return;
  // A patch that answers nothing counts if it is the checkpoint that was due, follows at once, or comes while a handler is running.
  if (!answered && !last.running && !last.isBehind) return;
  const event = last;
  event.received += data.byteLength;
  event.running = true;
  event.isBehind = firstOp === BEHIND;
  paint();
  setTimeout(() => {
    event.running = document.querySelector("[data-pending]") !== null;
  }, FOLLOW_UP_MS);
}

// The client may have made its socket already, so it is found by its next frame.
const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (this: WebSocket, data): void {
  if (data instanceof Uint8Array && [EVENT, MESSAGE].includes(startOf(data)[0])) {
    this.addEventListener("message", hear);
    last = { sent: data.length, received: 0, running: false };
    paint();
  }
  send.call(this, data);
};

onPage("navigate", paint);
