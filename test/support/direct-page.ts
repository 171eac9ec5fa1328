import type { Page } from "playwright-core";

/** These two read the document at once, and do not look into shadow roots. */
export const countOf = (page: Page, selector: string) =>
  page.evaluate((selector) => document.querySelectorAll(selector).length, selector);
export const textsOf = (page: Page, selector: string) =>
  page.evaluate((selector) => Array.from(document.querySelectorAll(selector), (each) => each.textContent), selector);

const directPages = new WeakSet<Page>();

/**
 * The same page, acting on CSS selectors without Playwright's selector engine. That engine is compiled anew for each
 * document, and takes a dozen messages for a click. Keys and clicks are still real ones. Whatever is not plainly ready,
 * such as an element that is covered or out of view, is left to Playwright's own method.
 */
export function direct(page: Page): Page {
  if (directPages.has(page)) return page;
  const methods = directMethods(page);
  const proxy = new Proxy(page, {
    get(page, name) {
      if (Object.hasOwn(methods, name)) return methods[name];
      const member = page[name];
      return typeof member === "function" ? member.bind(page) : member;
    },
  });
  directPages.add(proxy);
  return proxy;
}

function directMethods(page: Page) {
  const call = (code, ...args) => `(${code})(${args.join()})`;
  const literal = (value) => JSON.stringify(value) ?? "undefined";

  /** Gives nothing if the element does not get there soon, if the selector is not CSS, or if the document goes. */
  const attempt = (selector: string, state: string, use, arg?) =>
    page
      .evaluate(call(soon, `() => ${call(ifReady, literal(selector), literal(state), use, literal(arg))}`))
      .catch(() => undefined);

  function reader(name: string, read) {
    return async (selector: string, ...args) => {
      const found = await attempt(selector, "attached", read, args[0]);
      return found ? found.value : page[name](selector, ...args);
    };
  }

  function clicker(name: "click" | "dblclick") {
    return async (selector: string, options?) => {
      const point = !options && (await attempt(selector, "visible", aim))?.value;
      if (point) {
        await page.mouse[name](point.x, point.y);
        const hasMissed = await page.evaluate("window.endClick?.()").catch(() => false);
        if (!hasMissed) return;
      }
      await page[name](selector, options);
    };
  }

  function typist(name: "press" | "type") {
    return async (selector: string, keys: string, options?) => {
      if (await attempt(selector, "attached", focusForKeys)) await page.keyboard[name](keys, options);
      else await page[name](selector, keys, options);
    };
  }

  return {
    textContent: reader("textContent", (element) => element.textContent),
    inputValue: reader("inputValue", (field) => field.value),
    isChecked: reader("isChecked", (field) => field.checked),
    getAttribute: reader("getAttribute", (element, name) => element.getAttribute(name)),
    focus: reader("focus", (element) => element.focus()),
    click: clicker("click"),
    dblclick: clicker("dblclick"),
    press: typist("press"),
    type: typist("type"),
    async fill(selector: string, text: string) {
      if (!(await attempt(selector, "visible", selectText))?.value) return page.fill(selector, text);
      await (text ? page.keyboard.insertText(text) : page.keyboard.press("Delete"));
    },
    /** Gives no handle. */
    async waitForSelector(selector: string, { state = "visible", ...options } = {}) {
      if (!(await attempt(selector, state, () => {}))) await page.waitForSelector(selector, { state, ...options });
    },
    /** Gives no handle. */
    async waitForFunction(holds, arg?, options?) {
      const hasHeld = await page.evaluate(call(soon, `() => ${call(holds, literal(arg))}`)).catch(() => false);
      if (!hasHeld) await page.waitForFunction(holds, arg, options);
    },
    $eval: (selector: string, use, arg?) => page.evaluate(call(use, call(first, literal(selector)), literal(arg))),
    $$eval: (selector: string, use, arg?) =>
      page.evaluate(call(use, `[...document.querySelectorAll(${literal(selector)})]`, literal(arg))),
  };
}

// The rest runs in the page.

function first(selector) {
  const element = document.querySelector(selector);
  if (!element) throw new Error(`Nothing matches ${selector}.`);
  return element;
}

async function soon(look) {
  for (let tries = 0; tries < 100; tries++) {
    const found = await look();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

async function ifReady(selector, state, use, arg) {
  const element = document.querySelector(selector);
  const isVisible = () => {
    const { width, height } = element.getBoundingClientRect();
    return width > 0 && height > 0 && element.checkVisibility({ visibilityProperty: true });
  };
  const isThere = !!element && (state === "attached" || state === "detached" || isVisible());
  if (isThere === (state === "attached" || state === "visible")) return { value: await use(element, arg) };
}

/** Gives the point to click. If a patch moves the element meanwhile, the click is swallowed and `endClick` says so. */
async function aim(element) {
  // A document takes no input before its first frame.
  if (!window.endClick) await new Promise(requestAnimationFrame);
  const [box] = element.getClientRects();
  if (!box || element.closest(":disabled, [aria-disabled=true]")) return;
  const point = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  if (!element.contains(document.elementFromPoint(point.x, point.y))) return;
  const listening = new AbortController();
  let hasHit;
  function check(event) {
    if (!event.isTrusted) return;
    hasHit ??= event.composedPath().includes(element);
    if (hasHit) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick"])
    addEventListener(type, check, { capture: true, signal: listening.signal });
  window.endClick = () => {
    listening.abort();
    return !hasHit;
  };
  return point;
}

/** As with Playwright, an input that did not have the focus gets its caret at the start. */
function focusForKeys(element) {
  if (document.activeElement === element) return;
  element.focus();
  if (element.localName === "input" && element.selectionStart !== null) element.setSelectionRange(0, 0);
}

function selectText(field) {
  if (!/^(?:text|textarea|password|search)$/.test(field.type) || !field.matches(":read-write")) return false;
  field.select();
  field.focus();
  return true;
}
