import { sendMessage } from "../../connection/delivery.ts";
import { line } from "../../connection/line.ts";
import { setText } from "../../dom/trusted-types.ts";
import { emit, WITH_NONCE } from "../../page.ts";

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
    if (new Blob([result ?? ""]).size > line.maxFrameBytes - 100)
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
  document.addEventListener("pagewire:patch", task, { once: true });
}

export default function bridge(
  step: "run" | "receive" | "send",
  name: string,
  text: string,
  args: string | null,
): void {
  if (step === "run") afterPatch(() => run(name, text, args));
  else if (step === "receive") afterPatch(() => appLoaded.then(() => emit("message", [name, text])));
  else sendMessage("message", [name, text]);
}
