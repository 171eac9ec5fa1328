import { createWindow, type PageWindow } from "./dom.ts";
import { ORIGIN } from "./user.ts";

/** The modules of islands, by their URL without the first slash. */
export const islandModules = new Map<string, object>();

/** Node has these too, but the DOM takes only its own. */
const OF_THE_DOM = ["Event", "CustomEvent", "EventTarget", "navigator"];

let current: PageWindow | undefined;
let prepared: Promise<void> | undefined;

/** Islands take this for their `window`, until the test turns to another page. */
export function lendWindow(window: PageWindow): void {
  if (prepared) current = window;
}

/** Node's own, which the server needs, takes no form. */
function dataOf(Own: typeof FormData, form?: HTMLFormElement, submitter?: HTMLElement): FormData {
  const data = new Own();
  if (form) for (const [name, value] of new (current as PageWindow).FormData(form, submitter)) data.append(name, value);
  return data;
}

/** Many libraries look for the DOM once, as they load. So from the first of them on, this process has its globals. */
async function addGlobals(): Promise<void> {
  const blank = await createWindow(new URL(ORIGIN));
  current ??= blank;
  const names = new Set(OF_THE_DOM);
  for (let holder = blank; holder; holder = Object.getPrototypeOf(holder)) {
    for (const name of Object.getOwnPropertyNames(holder)) if (!(name in globalThis)) names.add(name);
  }
  globalThis.FormData = new Proxy(FormData, { construct: (Own, [form, submitter]) => dataOf(Own, form, submitter) });
  for (const name of names) {
    Object.defineProperty(globalThis, name, {
      configurable: true,
      get() {
        const value = Reflect.get(current as object, name);
        return typeof value === "function" && /^[a-z]/.test(name) ? value.bind(current) : value;
      },
      set: (value) => void Reflect.set(current as object, name, value),
    });
  }
}

/** For the plugin's output alone. It gives the function by which an island's file lends its module. */
export async function prepareIslands(): Promise<(url: string, module: object) => void> {
  prepared ??= addGlobals();
  await prepared;
  return (url, module) => void islandModules.set(url, module);
}
