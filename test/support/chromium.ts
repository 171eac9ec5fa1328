import { chromium } from "playwright-core";
import { quickChromiumPath, toolPath } from "./system-tools.js";

/**
 * Starts the system's Chromium, headless and with no traffic of its own.
 * @example const page = await (await launchChromium()).newPage();
 */
export function launchChromium({ backForwardCache = false } = {}) {
  return chromium.launch({
    // Only the full browser has a back-forward cache.
    executablePath: backForwardCache ? toolPath("chromium") : quickChromiumPath(),
    ignoreDefaultArgs: backForwardCache ? ["--disable-back-forward-cache"] : [],
    args: [
      "--disable-gpu",
      // Fewer processes to start, and fewer messages between them for each frame and request.
      "--in-process-gpu",
      // This takes the place of Playwright's own list, which is the last name. The second lets a tab keep its
      // compositor from one document to the next.
      "--enable-features=NetworkServiceInProcess2,RenderDocument:level/crashed-frame,CDPScreenshotNewSurface",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      // Some services ignore the flags above; with this they cannot even look up a name.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.*, EXCLUDE ::1",
    ],
  });
}
