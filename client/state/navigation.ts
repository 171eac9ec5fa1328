import { currentUrl } from "../foundation/urls.ts";

export const navigation = {
  /** The number of the newest navigation asked for. An answer to an older one adds no history. */
  latest: 0,
  /** The path and query that the page on screen has. */
  shownUrl: currentUrl(),
  /** Until the first navigation, history and scroll are the browser's. */
  isInCharge: false,
};
