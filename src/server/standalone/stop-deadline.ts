import type { Settings } from "../../foundation/settings.ts";

/** Enough for the last frames and answers to leave. */
const MIN_WAIT_MS = 250;

/**
 * Call it as a drain begins. The function that it returns says, after the drain, how long requests may still take. They
 * have run alongside the handlers, and a host's stop timeout has no room for a second `shutdownMs`.
 */
export function startStopClock({ shutdownDelayMs, drainMs, shutdownMs }: Settings, forGood: boolean): () => number {
  const deadline = performance.now() + (forGood ? shutdownDelayMs : 0) + drainMs + shutdownMs;
  return () => Math.min(shutdownMs, Math.max(MIN_WAIT_MS, deadline - performance.now()));
}
