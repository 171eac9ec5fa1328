import { setText } from "../../dom/trusted-types.ts";
import { WITH_NONCE } from "../../foundation/first-html.ts";
import { emit, onPage } from "../../foundation/page-events.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { sendMessage } from "../../sending/delivery.ts";
import { connection } from "../../state/connection.ts";

type Compiled = (args: unknown) => Promise<unknown>;

/** Makes a function of source text with a script element, which a nonce allows where `eval` is forbidden. */
function compile(code: string): Compiled {
  const script: HTMLScriptElement & { compiled?: Compiled } = document.createElement("script");
  script.nonce = document.querySelector<HTMLScriptElement>(WITH_NONCE)?.nonce ?? "";
  setText(script, `document.currentScript.compiled=async function(args){${code}\n}`);
  document.head.appendChild(script).remove();
  if (!script.compiled)
    throw new Error("The browser did not run it. Does the page's CSP allow scripts with its nonce?");
  return script.compiled;
}

function describe(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return "It threw an object that has no text.";
  }
}

async function run(id: string, code: string, args: string | null): Promise<void> {
  try {
    const result = JSON.stringify(await compile(code)(args === null ? undefined : JSON.parse(args)));
    if (new Blob([result ?? ""]).size > connection.maxFrameBytes - 100)
      throw new RangeError("Its result is over maxFrameBytes.");
    sendMessage("script", [id, true, result]);
  } catch (error) {
    console.error(error);
    sendMessage("script", [id, false, describe(error).slice(0, 1000)]);
  }
}

/** The app's own module may still be loading when the first message comes. Modules have all run by this event. */
const appLoaded = new Promise((resolve) => {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (navigation?.domContentLoadedEventStart === 0) addEventListener("DOMContentLoaded", resolve);
  else resolve(0);
});

/** Waits for the rest of the patch, fields included, and does not hold it back. */
function afterPatch(task: () => unknown): void {
  onPage("patch", task, { once: true });
}

defineChunk("bridge", {
  run: (id, code, args) => afterPatch(() => run(id, code, args)),
  receive: (name, json) => afterPatch(() => appLoaded.then(() => emit("message", [name, json]))),
});
