import { fork } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import type { Logger } from "vite";
import type { BuildReport } from "../../server/build-child.ts";

/** Prerenders pages and writes the sitemap, by running the finished build in `dist`. */
export async function runAtBuild(dist: string, logger: Logger): Promise<void> {
  // Nothing sealed here is kept, and a build must not leave a secret file behind to be shipped with it.
  const env = { ...process.env, PAGEWIRE_SECRET: process.env.PAGEWIRE_SECRET || randomBytes(32).toString("hex") };
  const script = new URL("../../server/build-child.js", import.meta.url);
  const child = fork(script, [dist], { env, execArgv: ["--enable-source-maps"] });
  let report: BuildReport | undefined;
  child.on("message", (message: BuildReport) => {
    // The app may send messages of its own to whatever started it, as with pm2's "ready".
    if (typeof message === "object" && message && ("logLines" in message || "error" in message)) report = message;
  });
  const [code, signal] = await once(child, "close");
  if (!report) throw new Error(`The app ended with ${signal ?? `code ${code}`} while the build was running it.`);
  if ("error" in report) throw new Error(`Running the app at build failed.\n${report.error}`);
  for (const line of report.logLines) logger.info(line);
}
