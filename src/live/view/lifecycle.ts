/** `answering`: the HTTP request that made the view is still open. */
export type Stage = "answering" | "unclaimed" | "live" | "parked" | "ended";

/** A view's place in its hub. Anyone may read it, and only the code in this folder writes it. */
export class Lifecycle {
  stage: Stage = "answering";
  token = "";
  /** Set by the tab that claimed the view, which alone may return to it. */
  tab = "";
  /** `drain`: it is being handed over, and starts no more events. `left`: its tab has said that it is gone for good. */
  departure: "drain" | "left" | undefined;
  /** When the hub next has to look at it: for a heartbeat, or to end it. */
  deadline = 0;
  /** The session under which it is listed. */
  sessionId = "";
}

/** The lifecycle of a view, to write to. */
export function seatOf(view: { readonly lifecycle: Readonly<Lifecycle> }): Lifecycle {
  return view.lifecycle;
}
