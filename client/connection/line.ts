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
  checkpoint: undefined as string | undefined,
  /** Set by the connection. Bytes are dropped while it is not ready. */
  send(_bytes: Uint8Array<ArrayBuffer>, _needsAnswer?: boolean): void {},
};
