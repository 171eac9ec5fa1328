import type { View } from "./view.ts";

/**
 * How a feature hears from its chunk in the browser. It answers with `view.call`. The data is the browser's, so the handler checks
 * its shape and throws a `ProtocolError` if that is wrong.
 */
export type FeatureHandler = (view: View, data: unknown) => unknown;

/** In order with events, and exactly once. A returned promise keeps the message pending. */
export const messageHandlers = new Map<string, FeatureHandler>();

/** At once, ahead of waiting events, and lost if the connection drops. */
export const signalHandlers = new Map<string, FeatureHandler>();
