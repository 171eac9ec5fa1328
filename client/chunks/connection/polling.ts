import { HELLO } from "../../../runtime/protocol.ts";
import { encode } from "../../foundation/codec.ts";
import type { Socket } from "../../loader/calls.ts";
import { defineChunk } from "../../loader/chunks.ts";

/** A balancer may hand a request to a server that does not have the connection, which answers with this. */
const MISDIRECTED = 409;
const GONE = 410;
const MAX_TRIES = 30;
/** It may also pick a server that has just stopped. Requests are numbered, so repeating one is safe. */
const MAX_FAILURES = 6;
const FIRST_PROBE_MS = 1000;
const MAX_PROBE_MS = 30_000;

function pack(frames: Uint8Array<ArrayBuffer>[]): Blob {
  return new Blob(
    frames.flatMap((frame) => {
      const length = new DataView(new ArrayBuffer(4));
      length.setUint32(0, frame.length);
      return [length, frame];
    }),
  );
}

/**
 * Stands in for a WebSocket where a proxy blocks those: one request waits for frames while another sends them. Any
 * failure closes it as a whole, and the numbered frames see to it that nothing is lost or repeated.
 */
function polling(socketUrl: string, onUnblocked: () => void): Socket {
  const url = new URL(socketUrl.replace("/socket?", "/poll?"));
  const abort = new AbortController();
  let queue: Uint8Array<ArrayBuffer>[] = [];
  let sending = false;
  let sends = 0;

  async function request(action: string, body?: Blob): Promise<Response> {
    const options = { method: "POST", body, signal: abort.signal };
    for (let tries = 0, failures = 0; tries < MAX_TRIES && failures < MAX_FAILURES; tries++) {
      const response = await fetch(`${url}&do=${action}`, options).catch(() => undefined);
      if (!response || response.status > 500) failures++;
      // The end is left for `receive` to find, as the last frames, with a drain's checkpoint, may still be on their way.
      else if (response.ok || (body && response.status === GONE)) return response;
      else if (response.status !== MISDIRECTED) break;
    }
    throw new Error("The connection is closed.");
  }

  function fail(): void {
    if (!abort.signal.aborted) socket.onclose?.(new CloseEvent("close"));
  }

  async function flush(): Promise<void> {
    sending = true;
    while (queue.length) {
      let size = 0;
      // One large frame, or many small ones, to a request.
      const count = queue.findIndex((frame, index) => {
        size += frame.length;
        return index > 0 && size > 65_536;
      });
      const batch = count < 0 ? queue : queue.slice(0, count);
      queue = queue.slice(batch.length);
      await request(`send&turn=${++sends}`, pack(batch));
      socket.bufferedAmount -= batch.reduce((sum, frame) => sum + frame.length, 0);
    }
    sending = false;
  }

  async function receive(): Promise<void> {
    const [holder, id] = await (await request("open")).json();
    url.search = `?holder=${holder}&id=${id}`;
    socket.onopen?.(new Event("open"));
    for (let turn = 1; ; turn++) {
      const buffer = await (await request(`receive&turn=${turn}`)).arrayBuffer();
      for (let at = 0; at < buffer.byteLength; ) {
        const end = at + 4 + new DataView(buffer).getUint32(at);
        socket.onmessage?.(new MessageEvent("message", { data: buffer.slice(at + 4, end) }));
        at = end;
      }
    }
  }

  /** The block may have been a passing one, or a draining server's refusal. */
  function probe(wait: number): void {
    setTimeout(() => {
      if (abort.signal.aborted) return;
      const trial = new WebSocket(socketUrl.replace("http", "ws"));
      // Some proxies pass the handshake alone. A hello of no version gets an answer, and costs the server no view.
      trial.onopen = () => trial.send(encode([HELLO, ""]));
      trial.onmessage = () => abort.signal.aborted || onUnblocked();
      trial.onclose = () => probe(Math.min(wait * 2, MAX_PROBE_MS));
      setTimeout(() => trial.close(), MAX_PROBE_MS);
    }, wait);
  }

  const socket: Socket = {
    onopen: null,
    onmessage: null,
    onclose: null,
    bufferedAmount: 0,
    send(frame) {
      queue.push(frame);
      socket.bufferedAmount += frame.length;
      if (!sending) flush().catch(fail);
    },
    close(code) {
      abort.abort();
      fetch(`${url}&do=close&code=${code ?? ""}`, { method: "POST", keepalive: true }).catch(() => undefined);
    },
  };
  receive().catch(fail);
  probe(FIRST_PROBE_MS);
  return socket;
}

defineChunk("polling", polling);
