import { floorActions } from "./floor-actions.js";
import { liveviewActions } from "./liveview-actions.js";
import { pagewireActions } from "./pagewire-actions.js";

const ACTIONS = { floor: floorActions, liveview: liveviewActions, pagewire: pagewireActions };

/** `details` has the number of `rows`, or the `others` who watch the page. */
export const act = (server, action, page, details) => ACTIONS[server.kind][action](page, details);
