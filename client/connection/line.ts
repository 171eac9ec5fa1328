import { firstCheckpoint } from "../page.ts";

/** The state of the connection, for the code that sends over it. */
export const line = {
  ready: false,
  /** Tries to connect since the page was last live. */
  attempts: 0,
  /** The DOM no longer matches the server's ids. Nothing is patched or sent until it has been reconciled. */
  damaged: false,
  /** The view is a rebuilt one, which the page has yet to be reconciled with. */
  rebuilt: false,
  maxFrameBytes: 0,
  /** How many of the view's patches the page shows. */
  patches: 0,
  /** Frames that have come and are not wholly applied. */
  unapplied: new Set<unknown[]>(),
  /** Its links, or after a reload the same as one text. */
  checkpoint: [firstCheckpoint] as (string | Uint8Array)[] | string,
  /** What the checkpoint lacks of the page, if anything; and the same for the view before a rebuilt one. */
  lag: 0,
  lastLag: 0,
  /** `document.cookie` as the server knows it. Undefined once another tab has said that the server is behind. */
  cookies: "" as string | undefined,
  /** Set by a chunk that has moved nodes, which it puts back before a patch names them. */
  beforeChange: undefined as (() => void) | undefined,
  /** Set by the connection. Bytes are dropped while it is not ready. */
  send(_bytes: Uint8Array<ArrayBuffer>, _needsAnswer?: boolean): void {},
};
