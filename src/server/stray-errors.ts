import type { Site } from "../routing/site.ts";

/**
 * An error thrown in one view's timer or forgotten promise would end the process, and with it every other view. So it is
 * logged instead. Returns a function that undoes this.
 */
export function containStrayErrors(site: () => Site | undefined): () => void {
  function report(error: unknown): void {
    const current = site();
    if (current) current.report(error, { phase: "background" });
    else console.error(error);
  }
  process.on("uncaughtException", report).on("unhandledRejection", report);
  return () => process.off("uncaughtException", report).off("unhandledRejection", report);
}
