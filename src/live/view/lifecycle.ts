/** `answering`: the HTTP request that made the view is still open. */
export type Stage = "answering" | "unclaimed" | "live" | "parked" | "ended";

/** Where a view is in its life. Only the hub writes it. */
export class Lifecycle {
  stage: Stage = "answering";
  token = "";
  /** Set by the tab that claimed the view, which alone may return to it. */
  tab = "";
  /** `drain`: it is being handed over, and starts no more events. `left`: its tab has said that it is gone for good. */
  departure: "drain" | "left" | undefined;
  /** When the hub next has to look at it: for a heartbeat, or to end it. */
  deadline = 0;
}
