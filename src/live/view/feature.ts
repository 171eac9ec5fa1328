import type { View } from "./view.ts";

/**
 * The seam through which a feature hears from its chunk in the browser. It answers with `view.call`. The data is the
 * browser's, so the handler checks its shape and throws a `ProtocolError` if that is wrong.
 */
export type FeatureHandler = (view: View, data: unknown) => unknown;

/** In order with events, and exactly once. A returned promise keeps the message pending. */
export const messageHandlers = new Map<string, FeatureHandler>();

/** At once, ahead of waiting events, and lost if the connection drops. */
export const signalHandlers = new Map<string, FeatureHandler>();

/** What a feature keeps for one view, made on first use by `view.feature(Class)`. */
export interface ViewFeature {
  /** A socket has claimed the view, or has come back to it. */
  connected?(): void;
  disconnected?(): void;
  /** The next render shows another page, or the same with other data. */
  pageChanged?(): void;
  /** The tree is up to date. */
  rendered?(): void;
  /** The server is shutting down, and waits for running handlers: end any that wait for the user. */
  draining?(): void;
  dispose?(): void;
}
