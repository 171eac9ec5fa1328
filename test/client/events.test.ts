import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { openSlow } from "./slow-page.ts";

const app = useApp({ fixture: "events", mode: "build" });
const browser = useBrowser();
const open = (path) => openSlow(browser, app, path);

describe("events", () => {
  test("of every family arrive with their fields", async () => {
    const { page, log } = await open("/events");
    await page.click("#mouse b", { modifiers: ["Shift"] });
    await page.click("#pointer", { position: { x: 5, y: 6 } });
    await page.mouse.wheel(0, 30);
    await page.press("#keys", "a");
    await page.evaluate(() => {
      const $ = (selector) => document.querySelector(selector);
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", "pasted");
      $("#keys").dispatchEvent(new ClipboardEvent("paste", { bubbles: true, clipboardData }));
      $("#scroll").scrollTop = 70;
      $("#media").volume = 0.5;
      $("#custom").dispatchEvent(new CustomEvent("item-Picked", { detail: { ids: [1, null] } }));
      $("#drag").addEventListener("dragstart", (event) => event.dataTransfer.setData("text", "dragged"));
    });
    await page.dragAndDrop("#drag", "#drop");
    await page.click("summary");
    await expect
      .poll(async () => Object.fromEntries((await log()).map((event) => [event.type, event])))
      .toMatchObject({
        click: { name: "n", value: "v", shiftKey: true, ctrlKey: false, button: 0, detail: 1 },
        pointerdown: { pointerType: "mouse", buttons: 1, offsetX: 5 },
        wheel: { deltaY: 30, deltaX: 0 },
        focus: { name: "keys", value: "" },
        keydown: { key: "a", code: "KeyA", repeat: false },
        input: { value: "a", inputType: "insertText" },
        paste: { text: "pasted" },
        scroll: { scrollTop: 70, scrollHeight: 500, clientHeight: 50 },
        volumechange: { volume: 0.5, paused: true, duration: 0 },
        "item-Picked": { detail: { ids: [1, null] } },
        dragstart: { text: "" },
        drop: { text: "dragged" },
        toggle: { open: true },
      });
  });

  test("bubble as in the DOM, and obey stop, once and prevent", async () => {
    const { page, settled, log } = await open("/events");
    await page.hover("#custom p");
    await page.dispatchEvent("#custom p", "item-Picked", { bubbles: false });
    for (const id of ["bubble", "stop", "once", "once", "prevent"]) await page.click(`#${id}`);
    await settled();
    expect(await log()).toEqual(["enter", "inner", "outer", "stopped", "once", "prevented"]);
    expect(new URL(page.url()).pathname).toBe("/events");
  });

  test("are filtered by key and prevented in the browser", async () => {
    const { page, settled, log } = await open("/events");
    for (const key of ["a", "x", "Shift+Enter", "Enter", "k", "Control+k", "Meta+k", "Shift+?"])
      await page.press("#chords", key);
    await settled();
    expect([await log(), await page.inputValue("#chords")]).toEqual([["x", "Enter", "k", "k", "?"], "ak"]);
  });

  test("of a burst are cut to the last by debounce, and to the first and last by throttle", async () => {
    const { page, settled, log } = await open("/events");
    for (const field of ["#debounce", "#throttle"]) {
      await page.$eval(field, (input) => {
        for (const letter of "abc") {
          input.value += letter;
          input.dispatchEvent(new Event("input", { bubbles: true }));
        }
      });
      await settled();
    }
    expect(await log()).toEqual(["abc", "a", "abc"]);
  });

  test("on the window and the document are heard from when their element shows until it goes", async () => {
    const { page, push, settled, shows, log } = await open("/events");
    await push("global");
    await shows("#end", "global");
    await page.keyboard.press("g");
    await page.evaluate(() => document.dispatchEvent(new CustomEvent("myPing", { detail: "pong" })));
    await page.setViewportSize({ width: 700, height: 600 });
    await expect.poll(log).toEqual(["g", "pong", 700]);
    await push("none");
    await shows("#end", "none");
    await page.keyboard.press("h");
    await page.click("#once");
    await settled();
    expect(await log()).toEqual(["g", "pong", 700, "once"]);
  });

  test("a click outside counts at once and even if it is stopped, and one inside does not", async () => {
    const { page, push, shows, log } = await open("/events");
    await push("menu");
    await shows("#end", "menu");
    await page.evaluate(() => {
      for (const id of ["menu", "stop"]) document.getElementById(id).click();
    });
    await expect.poll(async () => (await log()).sort()).toEqual(["outside", "stopped"]);
  });

  test("onVisible fires on scrolling into view, and when it is switched on in view", async () => {
    const { page, push, shows, log } = await open("/events");
    expect(await log()).toEqual([]);
    await page.locator("#end").scrollIntoViewIfNeeded();
    await expect.poll(log).toEqual(["visible"]);
    await push("paused");
    await shows("#end", "paused");
    await push("again");
    await expect.poll(log).toEqual(["visible", "visible"]);
  });
});

describe("what scripts change", () => {
  test("attributes, classes and styles stay beside the server's", async () => {
    const { page, push } = await open("/scripts");
    await page.$eval("#styled", (element) => {
      element.classList.add("mine");
      element.style.margin = "3px";
      element.lang = "fr";
    });
    await push();
    const read = ({ classList, style, lang, title }) => [
      [...classList].sort(),
      style.margin,
      style.color,
      style.background,
      lang,
      title,
    ];
    await expect
      .poll(() => page.$eval("#styled", read))
      .toEqual([["base", "mine", "n1"], "3px", "", "var(--c)", "fr", "1"]);
  });

  test.each(
    Object.entries({
      "wraps each text": () => {
        for (const parent of document.querySelectorAll("#text, output")) {
          for (const node of [...parent.childNodes].filter((each) => each.nodeType === 3)) {
            node.replaceWith(Object.assign(document.createElement("font"), { textContent: node.data }));
          }
        }
      },
      "flattens a paragraph": () => {
        document.querySelector("#text").textContent = "Le compte est 0";
      },
      "copies the markup": () => {
        document.querySelector("main").innerHTML += "";
      },
    }),
  )("the page still updates after a translator %s", async (_, rewrite) => {
    const { page, push, shows } = await open("/scripts");
    await page.evaluate(rewrite);
    await push();
    await shows("#text", "Count is 1 now");
    await page.click("button");
    await shows("output", "2");
  });

  test("an unmanaged element keeps its content and gets its attributes, and redraw undoes the rest", async () => {
    const { page, push, shows } = await open("/scripts");
    const before = await page.$eval("#box", (box) => box.outerHTML);
    await page.fill("#box input", "typed");
    await page.fill("#other", "mine");
    await page.evaluate(() => {
      document.querySelector("#chart").innerHTML = "<canvas></canvas>";
      const box = document.querySelector("#box");
      box.className = "changed";
      box.hidden = true;
      box.append(document.createElement("hr"));
      box.querySelector("button").textContent = "Changed";
    });
    await push("#box");
    await expect.poll(() => page.$eval("#box", (box) => box.outerHTML)).toBe(before);
    expect([await page.inputValue("#box input"), await page.inputValue("#other")]).toEqual(["start", "mine"]);
    await page.click("button");
    await shows("output", "1");
    expect([await page.innerHTML("#chart"), await page.getAttribute("#chart", "data-count")]).toEqual([
      "<canvas></canvas>",
      "1",
    ]);
  });
});

describe("elements with state of their own", () => {
  const isOpen = (page, selector) => page.$eval(selector, (element) => element.open);

  test("a controlled details follows the user and the server, and does not echo the server", async () => {
    const { page, settled, shows } = await open("/stateful");
    await page.click("#controlled summary");
    await shows("#flip", "true");
    await page.click("#flip");
    await expect.poll(() => isOpen(page, "#controlled")).toBe(false);
    await settled();
    await page.dblclick("#flip", { delay: 60 });
    await settled();
    expect([await isOpen(page, "#controlled"), await page.textContent("#flip")]).toEqual([false, "false"]);
  });

  test("a modal dialog opens, closes by Escape or by the server, and opens again", async () => {
    const { page, shows } = await open("/stateful");
    for (const close of [() => page.keyboard.press("Escape"), () => page.click("dialog button")]) {
      await page.click("#show");
      await page.waitForSelector("dialog:modal");
      await close();
      await shows("#show", "false");
      await expect.poll(() => isOpen(page, "dialog")).toBe(false);
    }
  });

  test("details, popovers, media and custom elements keep their state through patches", async () => {
    const { page, push, shows } = await open("/stateful");
    await page.click("#free summary");
    await page.evaluate(() => {
      document.querySelector("#popover").showPopover();
      document.querySelector("video").volume = 0.25;
      customElements.define(
        "x-badge",
        class extends HTMLElement {
          static observedAttributes = ["label"];
          attributeChangedCallback(_name, _old, label) {
            this.append(`[${label}]`);
          }
        },
      );
    });
    await push("new");
    await shows("x-badge", "[][new]");
    expect([await isOpen(page, "#free"), await page.textContent(":popover-open")]).toEqual([true, "new"]);
    await page.click("#mute");
    await expect.poll(() => page.$eval("video", ({ muted, volume }) => [muted, volume])).toEqual([false, 0.25]);
  });
});
