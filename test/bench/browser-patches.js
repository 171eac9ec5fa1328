// The time that Chromium takes to apply a patch, beside hand-written DOM code that makes the same change.
import assert from "node:assert/strict";
import { changes, makeRows } from "./app/rows.js";
import { launch } from "./chromium.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, PASSES, table } from "./report.js";

/** In the Pagewire page: from a frame's arrival to the end of its patch, and then to the end of layout. */
function timePatches() {
  const Native = WebSocket;
  let start;
  globalThis.WebSocket = class extends Native {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        // The second byte of a patch counts the events that it answers.
        const bytes = new Uint8Array(data);
        start = bytes[bytes[0] < 152 ? 1 : bytes[0] === 152 ? 2 : 3] === 1 ? performance.now() : undefined;
      });
    }
  };
  globalThis.change = (selector) =>
    new Promise((resolve) => {
      document.querySelector(selector).click();
      document.addEventListener("pagewire:patch", function done() {
        if (start === undefined) return;
        const script = performance.now() - start;
        document.body.getBoundingClientRect();
        document.removeEventListener("pagewire:patch", done);
        resolve({ script, total: performance.now() - start });
      });
    });
}

/** In the other page: a cloned row and direct references. */
function handWritten() {
  document.body.innerHTML = "<main><button></button><table><tbody></tbody></table></main>";
  const body = document.querySelector("tbody");
  const model = Object.assign(document.createElement("tr"), {
    className: "",
    innerHTML: "<td> </td><td> </td><td>×</td>",
  });
  let elements = [];
  let selected;
  const relabel = (rows, index) =>
    Object.assign(elements[index].firstChild.nextSibling.firstChild, { data: rows[index].label });
  const actions = {
    create(rows) {
      body.textContent = "";
      elements = rows.map(({ id, label }) => {
        const row = model.cloneNode(true);
        row.firstChild.firstChild.data = id;
        row.firstChild.nextSibling.firstChild.data = label;
        return body.appendChild(row);
      });
    },
    select(_, index) {
      if (selected) selected.className = "";
      selected = Object.assign(elements[index], { className: "selected" });
    },
    swap() {
      const [first, second] = [elements[1], elements.at(-2)];
      body.insertBefore(second, elements[2]);
      body.insertBefore(first, elements.at(-1));
      elements = elements.with(1, second).with(-2, first);
    },
    tenth(rows) {
      for (let index = 0; index < rows.length; index += 10) relabel(rows, index);
    },
    remove: () => elements.shift().remove(),
  };
  globalThis.change = async ([name, rows, index]) => {
    // A patch, too, comes in a task of its own, a moment after the click.
    await new Promise((resolve) => setTimeout(resolve, 1));
    const start = performance.now();
    actions[name](rows, index);
    const script = performance.now() - start;
    document.body.getBoundingClientRect();
    return { script, total: performance.now() - start };
  };
}

const WORK = {
  create: "create 1,000 rows",
  tenth: "change every 10th label",
  select: "select a row",
  swap: "swap two rows",
  remove: "remove the first row",
};

export function patches() {
  return withServers(["pagewire"], async ({ pagewire }) => {
    const browser = await launch();
    const url = `http://127.0.0.1:${pagewire.port}`;
    const [own, plain] = [await browser.newPage(), await browser.newPage()];
    await own.addInitScript(timePatches);
    for (const page of [own, plain]) {
      await page.goto(`${url}/isolated/${page === own ? "table?rows=1000" : "blank"}`);
      await page.addStyleTag({ content: ".selected { font-weight: bold; background: #ddf }" });
    }
    await own.waitForSelector("html[data-pagewire=connected]", { state: "attached" });
    await plain.evaluate(handWritten);

    let rows = makeRows(1, 1000);
    let index = 0;
    const painted = (page) =>
      page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    const both = (name) => async () => {
      index = (index + 7) % 900;
      const selector =
        { select: `tr:nth-child(${index + 1}) td:nth-child(2)`, remove: "tr td:nth-child(3)" }[name] ?? `#${name}`;
      rows = name === "remove" ? rows.slice(1) : (changes[name]?.(rows, 1000) ?? rows);
      const patched = await own.evaluate((target) => globalThis.change(target), selector);
      await painted(own);
      const written = await plain.evaluate(
        (args) => globalThis.change(args),
        [name, /create|tenth/.test(name) ? rows : [], index],
      );
      await painted(plain);
      const texts = await Promise.all([own, plain].map((page) => page.textContent("tbody")));
      assert.equal(...texts);
      return { patched, written };
    };
    const results = await interleave(
      Object.fromEntries(Object.keys(WORK).map((name) => [name, both(name)])),
      PASSES * 4,
    );
    await browser.close();
    table(
      "Applying a patch in Chromium",
      ["work", "Pagewire: script, with layout", "by hand: script, with layout", "with layout"],
      Object.entries(WORK).map(([name, label]) => {
        const of = (side, part) => median(results[name].map((result) => result[side][part]));
        const times = of("patched", "total") / of("written", "total");
        const cost = (side) => `${figure(of(side, "script"))} ms, ${figure(of(side, "total"))} ms`;
        return [label, cost("patched"), cost("written"), `${times.toFixed(2)}×`];
      }),
    );
  });
}
