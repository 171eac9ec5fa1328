import { textAnswer } from "../routing/answer.ts";
import type { Responder } from "./respond.ts";

const NO_STORE = { "cache-control": "no-store" };

export const answerHealth: Responder = () => textAnswer(200, "ok", NO_STORE);

/** Redis has no say in this: pages work without it, and its outage would take every server out of the balancer. */
export const answerReady: Responder = (_, __, hub) =>
  hub.leaving ? textAnswer(503, "draining", NO_STORE) : textAnswer(200, "ready", NO_STORE);
