import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { engines, useBrowser, waitForConnection } from "../support/browser.ts";
import { textsOf } from "../support/direct-page.ts";
import { startProxy } from "../support/proxy.ts";
import { caretOf, recordWrites, useSlowTab } from "./slow-page.ts";

const app = useApp({ fixture: "events", mode: "build" });

const FIRST = "text=one&number=1&date=2020-01-01&range=150&area=one&radio=a&select=a&multiple=a";
const SECOND = "text=two&number=2&date=2022-02-02&range=170&area=two&check=on&radio=c&select=c&multiple=a&multiple=c";
const EDITED = "text=mine&number=7&date=2027-07-07&range=151&area=mine&check=on&radio=b&select=b&multiple=b&multiple=c";

const valuesOf = (page, form) => page.$eval(form, (form) => new URLSearchParams(new FormData(form)).toString());

async function editAll(page, form) {
  for (const [name, text] of Object.entries({ text: "mine", number: "7", date: "2027-07-07", area: "mine" })) {
    // In Firefox, `fill` does not select what a number field holds.
    if (name === "number") {
      for (const key of ["Backspace", "Delete", text]) await page.press(`${form} [name=number]`, key);
    } else await page.fill(`${form} [name=${name}]`, text);
  }
  await page.press(`${form} [name=range]`, "ArrowRight");
  await page.press(`${form} [name=check]`, "Space");
  await page.press(`${form} [name=radio][value=b]`, "Space");
  await page.selectOption(`${form} [name=select]`, "b");
  await page.selectOption(`${form} [name=multiple]`, ["b", "c"]);
}

describe.each(engines)("in %s", (engine) => {
  const browser = useBrowser(engine);
  const { open, share } = useSlowTab(browser, app);

  describe("typing", () => {
    test("never writes a late echo, whether the handler is plain, async or debounced", async () => {
      const { page, settled, state } = await open("/typing");
      const names = ["plain", "area", "late", "lazy"];
      const writes = [];
      for (const name of names) {
        writes.push(await recordWrites(page, `#${name}`));
        await page.type(`#${name}`, "quick fox", { delay: 45 });
      }
      await page.keyboard.press("Tab");
      await settled();
      expect(await state()).toMatchObject(Object.fromEntries(names.map((name) => [name, "quick fox"])));
      for (const each of writes) expect(await each.jsonValue()).toEqual([]);
    });

    test("removes a rejected character, and keeps the caret when the server rewrites the text", async () => {
      const { page, settled } = await share("/typing");
      await page.fill("#digits", "1234");
      await page.fill("#upper", "AD");
      await settled();
      for (const [field, typed, text, caret] of [
        ["#digits", "x", "1234", 3],
        ["#upper", "bc", "ABCD", 3],
      ]) {
        await page.press(field, "End");
        await page.keyboard.press("ArrowLeft");
        await page.keyboard.type(typed);
        await settled();
        expect([await page.inputValue(field), await caretOf(page, field)]).toEqual([text, caret]);
      }
    });

    test("leaves half-typed numbers, addresses and dates alone", async () => {
      const { page, settled, state } = await share("/typing");
      for (const [field, parts, text] of [
        ["number", ["-", "1.", "0", "5"], "-1.05"],
        ["date", ["0304", "20", "21"], "2021-03-04"],
      ]) {
        await page.focus(`#${field}`);
        for (const part of parts) {
          await page.keyboard.type(part);
          await settled();
        }
        expect([await page.inputValue(`#${field}`), String((await state())[field])]).toEqual([text, text]);
      }
    });

    test.each(["#form", "#keys"])("clears the chat box %s on Enter, and keeps what is typed next", async (box) => {
      const { page, settled, log } = await open("/chat");
      await page.type(box, "one\n");
      await settled();
      expect(await page.inputValue(box)).toBe("");
      await page.keyboard.type("two\nthree");
      await page.keyboard.press("ArrowLeft");
      await settled();
      expect(await log()).toEqual(["one", "two"]);
      expect([await page.inputValue(box), await page.textContent("output"), await caretOf(page, box)]).toEqual([
        "three",
        "three",
        4,
      ]);
    });

    test("ends with what was typed, however keys, server updates and delays interleave", async () => {
      const { page, proxy, push, settled, state, shows } = await open("/typing");
      const step = fc.oneof(
        {
          weight: 6,
          arbitrary: fc.record({ key: fc.constantFrom(..."abc12 ", "Backspace", "Delete", "ArrowLeft", "ArrowRight") }),
        },
        { weight: 2, arbitrary: fc.record({ update: fc.stringMatching(/^[a-z]{1,4}$/) }) },
        { weight: 1, arbitrary: fc.record({ delays: fc.tuple(fc.nat(150), fc.nat(150)) }) },
        { weight: 1, arbitrary: fc.record({ pause: fc.nat(120) }) },
      );
      const names = ["plain", "area", "late", "lazy", "upper"];
      const scripts = fc.sample(fc.array(step, { minLength: 40, maxLength: 40 }), { seed: 3, numRuns: names.length });
      for (const [index, name] of names.entries()) {
        const text = [];
        let caret = 0;
        await page.focus(`#${name}`);
        for (const { key, update, delays, pause } of scripts[index]) {
          if (update) await push(update);
          else if (delays) proxy.setDelay(...delays);
          else if (!key) await new Promise((resolve) => setTimeout(resolve, pause));
          else {
            await page.keyboard.press(key);
            if (key === "ArrowLeft") caret = Math.max(0, caret - 1);
            else if (key === "ArrowRight") caret = Math.min(text.length, caret + 1);
            else if (key === "Delete") text.splice(caret, 1);
            else if (key !== "Backspace") text.splice(caret++, 0, name === "upper" ? key.toUpperCase() : key);
            else if (caret) text.splice(--caret, 1);
          }
        }
        await push(name);
        await shows("#pushed", name);
        await settled();
        const field = `#${name}`;
        expect([name, await page.inputValue(field), (await state())[name], await caretOf(page, field)]).toEqual([
          name,
          text.join(""),
          text.join(""),
          caret,
        ]);
      }
    });
  });

  describe("controls of every kind", () => {
    test("take the user's edits, and then the server's values", async () => {
      const { page, push, settled, state } = await open("/controls");
      expect(await valuesOf(page, "#controlled")).toBe(FIRST);
      await editAll(page, "#controlled");
      await settled();
      expect(await valuesOf(page, "#controlled")).toBe(EDITED);
      expect(await state()).toMatchObject({ range: "151", check: true, radio: "b", multiple: ["b", "c"] });
      for (const [text, values] of [
        ["first", FIRST],
        ["second", SECOND],
      ]) {
        await push(text);
        await expect.poll(() => valuesOf(page, "#controlled")).toBe(values);
      }
    });

    test("go back when the server refuses an edit", async () => {
      const { page, settled } = await open("/controls?refuse");
      await editAll(page, "#controlled");
      await settled();
      expect(await valuesOf(page, "#controlled")).toBe(FIRST);
    });

    test("are the user's when uncontrolled, and reset to the newest defaults", async () => {
      const { page, push, state } = await open("/controls");
      expect(await valuesOf(page, "#free")).toBe(FIRST);
      await editAll(page, "#free");
      await push("second");
      await expect.poll(state).toMatchObject({ text: "two" });
      expect(await valuesOf(page, "#free")).toBe(EDITED);
      await page.click("[type=reset]");
      expect(await valuesOf(page, "#free")).toBe(SECOND);
    });
  });

  describe("forms", () => {
    test("work with fields that shadow the DOM's own properties", async () => {
      const { page } = await open("/forms?parentNode&matches");
      // Playwright's selectors trip over these names too.
      await page.evaluate(() => {
        const form = document.getElementById("full");
        form.parentNode.dispatchEvent(new Event("input", { bubbles: true }));
        form.click();
        form.requestSubmit();
      });
      await expect
        .poll(() => page.evaluate(() => document.getElementById("log").textContent))
        .toContain('["matches","matches"]');
    });

    test("send what a native submit would, whatever the fields are named, and reset", async () => {
      const { page, settled, log } = await open("/forms");
      await page.fill("[name=id]", "edited");
      await page.click("[value=publish] b");
      await settled();
      const names = ["name", "value", "action", "method", "submit", "elements"];
      const rest =
        "id=edited&__proto__=__proto__&a[b]=a[b]&tag=x&tag=é 😀&on=on&lines=a\nb&file=&intent=publish&outside=yes";
      expect(await log()).toEqual([[...names.map((name) => [name, name]), ...new URLSearchParams(rest)]]);
      await page.click("[type=reset]");
      await settled();
      expect([await page.inputValue("[name=id]"), (await log())[1]]).toEqual(["id", "reset"]);
    });

    test("validate natively first, send a debounced edit first, and can close a dialog", async () => {
      const { page, settled, log } = await share("/forms");
      await page.click("dialog button");
      expect(await page.isVisible("dialog")).toBe(false);
      await page.type("#debounced input", "note\n");
      await page.press("#unchecked input", "Enter");
      await page.$eval("#checked button", (button) => button.click());
      await settled();
      await page.$eval("[formnovalidate]", (button) => button.click());
      await settled();
      expect(await log()).toEqual(["dialog", "note", "unchecked", "checked"]);
    });

    test.each([
      ["#slow button", "#slow"],
      ["#locked", "#locked"],
    ])("%s is ignored while it is pending", async (button, waiting) => {
      const { page, push, settled, log } = await share("/forms");
      await page.dblclick(button);
      expect(await page.getAttribute(waiting, "data-pending")).toBe("");
      await expect.poll(log).toEqual(["started"]);
      await page.click(button);
      await push();
      await settled();
      expect(await log()).toEqual(["started"]);
      await page.click(button);
      await expect.poll(log).toEqual(["started", "started"]);
      await push();
      await settled();
    });
  });

  describe("lists", () => {
    const order = async (page) => (await textsOf(page, "li b")).join("");

    test("count every rapid click, and drop those for a row that has gone", async () => {
      const { page, settled } = await open("/list");
      await page.evaluate(() => {
        for (let count = 0; count < 300; count++) document.querySelector("#add").click();
        for (const id of "bbbd") document.querySelector(`#${id} button`).click();
      });
      await settled();
      expect([await page.textContent("#add"), await order(page)]).toEqual(["300", "ace"]);
    });

    test("move one node, which keeps its focus, caret, scroll and frame", async () => {
      const { page, push } = await open("/list");
      await page.type("#a input", "text");
      await page.keyboard.press("ArrowLeft");
      const moved = await page.evaluateHandle(() => {
        const moved = [];
        document.querySelector("#a div").scrollTop = 40;
        document.querySelector("#a iframe").contentWindow.mark = "kept";
        new MutationObserver((records) =>
          moved.push(...records.flatMap((record) => [...record.addedNodes].map((node) => node.id))),
        ).observe(document.querySelector("ul"), { childList: true });
        return moved;
      });
      await push("bcdea");
      await expect.poll(() => order(page)).toBe("bcdea");
      await page.keyboard.type("!");
      expect(await moved.jsonValue()).toEqual(["a"]);
      expect(await page.inputValue("#a input")).toBe("tex!t");
      expect(
        await page.$eval("#a", (row) => [
          row.querySelector("div").scrollTop,
          row.querySelector("iframe").contentWindow.mark,
        ]),
      ).toEqual([40, "kept"]);
    });

    test("render repeated keys as they are", async () => {
      const { page, push } = await share("/list");
      for (const letters of ["abcde", "aabca", "cbaab", "bb"]) {
        await push(letters);
        await expect.poll(() => order(page)).toBe(letters);
      }
    });
  });

  // Firefox alone restores what the fields held.
  if (engine !== "firefox") return;

  test("a reload shows what the server rendered", async () => {
    const faults = await startApp({ fixture: "browser-faults", mode: "build" });
    const { page, proxy } = await open("/fields", faults);
    proxy.setDelay(0);
    for (const field of ["#plain", "#bound"]) await page.fill(field, "typed");
    await page.click("#tick");
    expect(await page.isChecked("#tick")).toBe(true);
    await page.click("#once");
    await page.waitForSelector("#once:disabled");
    await page.reload();
    await waitForConnection(page);
    const state = () =>
      page.$$eval("#bound,#plain,#tick,#once", ([a, b, c, d]) => [a.value, b.value, c.checked, d.disabled]);
    await expect.poll(state).toEqual(["", "", false, false]);
  });
});

describe("the order of edits", () => {
  const browser = useBrowser();
  const { open, share } = useSlowTab(browser, app);

  async function inputMethod(page) {
    const session = await page.context().newCDPSession(page);
    return {
      compose: (text) =>
        session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length }),
      commit: (text) => session.send("Input.insertText", { text }),
    };
  }

  test("an input method is left alone until its composition ends", async () => {
    const { page, settled } = await open("/typing");
    const { compose, commit } = await inputMethod(page);
    await page.focus("#upper");
    await compose("ni");
    await settled();
    expect(await page.inputValue("#upper")).toBe("ni");
    await commit("你a");
    await expect.poll(() => page.inputValue("#upper")).toBe("你A");
  });

  test("a composition that follows Enter outlives the clearing of the box", async () => {
    const { page, settled, log } = await open("/chat");
    const { compose, commit } = await inputMethod(page);
    await page.type("#form", "one\n");
    await compose("ni");
    await expect.poll(log).toEqual(["one"]);
    await compose("nih");
    await commit("你好");
    await settled();
    expect([await page.inputValue("#form"), await page.textContent("output")]).toEqual(["你好", "你好"]);
  });

  test("a box that an async handler clears is empty and usable while the handler runs", async () => {
    const { page, push, settled, shows, log } = await open("/chat");
    await page.type("#slow", "go\n");
    await expect.poll(log).toEqual(["go"]);
    expect(await page.inputValue("#slow")).toBe("");
    await page.keyboard.type("go on");
    await shows("output", "go on");
    await push();
    await settled();
    expect(await page.inputValue("#slow")).toBe("go on");
  });

  test("a message sent during a stall does not come back in front of the next", async () => {
    const { page, proxy, settled, log } = await open("/chat");
    proxy.stall();
    await page.type("#form", "one\ntwo");
    await page.evaluate(
      () =>
        new Promise((resolve) =>
          document.addEventListener("pagewire:slow-event", ({ detail }) => detail.type === "submit" && resolve()),
        ),
    );
    proxy.resume();
    await settled();
    expect([await log(), await page.inputValue("#form")]).toEqual([["one"], "two"]);
  });

  test("Enter heard by an ancestor does not take the text of a field that commits on change", async () => {
    const { page, settled, state } = await open("/typing");
    await page.type("#commit", "one\ntwo");
    await settled();
    await page.keyboard.press("Tab");
    await settled();
    expect([await page.inputValue("#commit"), (await state()).commit]).toEqual(["one\ntwo", "one\ntwo"]);
  });

  test("a debounced edit arrives before the shortcut or the blur that follows it", async () => {
    const { page, shows } = await share("/typing");
    await page.type("#search", "abc");
    await page.keyboard.press("Escape");
    await expect.poll(() => page.inputValue("#search")).toBe("cleared");
    await page.keyboard.type("!");
    await page.keyboard.press("Tab");
    await shows("#at-blur", "cleared!");
  });

  test("one debounced listener over two fields loses the edit of neither", async () => {
    const { page, settled, state } = await share("/typing");
    await page.focus("#a");
    for (const key of ["x", "Tab", "y"]) await page.keyboard.press(key);
    await settled();
    expect(await state()).toMatchObject({ a: "x", b: "y" });
  });

  test("a change that a lock ignores is undone, and a select keeps its value among new options", async () => {
    const { page, proxy, push, settled } = await open("/controls");
    proxy.stall("down");
    await page.dblclick("#locked");
    proxy.resume();
    await push("options");
    await settled();
    expect(await page.isChecked("#locked")).toBe(true);
    expect(await valuesOf(page, "#controlled")).toBe(FIRST);
  });

  test("a long paste works, and one past the limit is explained and kept", async () => {
    const { page, push, settled, shows, state } = await open("/typing");
    await page.fill("#area", "x".repeat(200_000));
    await settled();
    expect((await state()).area.length).toBe(200_000);
    await page.fill("#area", "y".repeat(300_000));
    await shows("#pagewire-notice", "Too large to send: the limit is 256 KB.");
    await push("alive");
    await shows("#pushed", "alive");
    expect((await page.inputValue("#area")).length).toBe(300_000);
    await page.fill("#area", "short");
    await settled();
    expect([(await state()).area, await page.isVisible("#pagewire-notice")]).toEqual(["short", false]);
  });

  test.each(["script", "socket"])("clicks and typing made before the %s has come are delivered", async (late) => {
    const proxy = await startProxy(app.port, { delay: 150 });
    const page = await browser.newPage();
    let release = () => proxy.refuseUpgrades(false);
    if (late === "socket") proxy.refuseUpgrades();
    else {
      const held = new Promise((resolve) => (release = resolve));
      await page.route("**/client.js", (route) => held.then(() => route.continue()));
    }
    await page.goto(proxy.url("/controls"), { waitUntil: late === "socket" ? "load" : "commit" });
    await editAll(page, "#controlled");
    release();
    await waitForConnection(page);
    await expect
      .poll(async () => JSON.parse(await page.textContent("#state")))
      .toMatchObject({ text: "mine", check: true, radio: "b", multiple: ["b", "c"] });
    expect(await valuesOf(page, "#controlled")).toBe(EDITED);
  });
});
