import { describe, expect, onTestFinished, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { textsOf } from "../support/direct-page.ts";
import { startProxy } from "../support/proxy.ts";
import { heard, pick, reachGate, reconnected, settled, text } from "./steps.ts";

const browser = useBrowser();
const app = useApp({ fixture: "bridge", mode: "build" });

async function openThroughProxy(path, port = app.port) {
  const proxy = await startProxy(port);
  return { proxy, page: await browser.open(proxy.url(path)) };
}

/** A page on a server of its own. `deploy` drains that server, and the view is rebuilt on the app's first. */
async function openBeforeDeploy(path, env = {}) {
  const old = await app.startAnother(env);
  onTestFinished(() => old.process.close());
  const { proxy, page } = await openThroughProxy(path, old.port);
  function deploy(meanwhile = async () => {}) {
    proxy.setTarget(app.port);
    return reconnected(page, () => Promise.all([old.stop(), meanwhile()]));
  }
  return { old, proxy, page, deploy };
}

function emit(page, type, detail) {
  const fire = (main, [type, detail]) => main.dispatchEvent(new CustomEvent(type, { detail }));
  return page.$eval("main", fire, [type, detail]);
}

test("an ordinary page loads none of the chunks", async () => {
  const page = await browser.open(app.url("/"));
  await page.click("#plain");
  await text(page, "#plain").toBe("1");
  const urls = await page.evaluate(() =>
    performance
      .getEntriesByType("resource")
      .map(({ name }) => name)
      .join(),
  );
  expect(urls).toContain("/client.js");
  expect(urls).not.toMatch(/uploads|bridge|commands|widgets|label/);
});

describe("executeJs, under a CSP", () => {
  async function outcome(page, run) {
    await text(page, "#result").toContain(`[${run},`);
    return JSON.parse(await page.textContent("#result"))[1];
  }
  async function execute(page, code, options = {}) {
    const run = Number(await page.textContent("#runs")) + 1;
    await emit(page, "run", { code, ...options });
    return outcome(page, run);
  }

  test("runs as an async function after pending patches, also from the first effect", async () => {
    const page = await browser.open(app.url("/scripts"));
    await text(page, "#path").toBe("/scripts");
    expect(await execute(page, "return await Promise.resolve(runs.textContent) // comment")).toEqual({ value: "1" });
    expect(await execute(page, "")).toEqual({});
    expect((await execute(page, "return eval('1')")).message).toMatch(/^EvalError/);
  });

  test("arguments travel as data", async () => {
    const page = await browser.open(app.url("/scripts"));
    for (const args of [{ text: "</script>\"'`);alert(1)//\u2028", list: [1.5, null] }, null, 0, "", false]) {
      expect(await execute(page, "return args", { args })).toEqual({ value: args });
    }
  });

  test("a throw, a syntax error, a result that cannot travel and a timeout each say so", async () => {
    const page = await browser.open(app.url("/scripts"));
    for (const [code, message] of [
      ["throw new RangeError('no')", /^RangeError: no$/],
      ["throw Object.create(null)", /object/],
      ["return (", /^SyntaxError/],
      ["return window", /circular/],
      ["return 'x'.repeat(2 ** 20)", /maxFrameBytes/],
    ]) {
      expect(await execute(page, code)).toEqual({ name: "ScriptError", message: expect.stringMatching(message) });
    }
    expect((await execute(page, "await new Promise(() => {})", { timeout: 30 })).name).toBe("TimeoutError");
  });

  test("a disconnect rejects", async () => {
    const { proxy, page } = await openThroughProxy("/scripts");
    await emit(page, "run", { code: "heard.push('ran'); await new Promise(() => {})" });
    await heard(page).toEqual(["ran"]);
    proxy.cut();
    expect((await outcome(page, 1)).name).toBe("DisconnectedError");
    await heard(page).toEqual(["ran"]);
  });

  test("a call from a draining view rejects, and does not hold up the deploy", async () => {
    const { old, page, deploy } = await openBeforeDeploy("/scripts");
    const release = await reachGate(old, () => emit(page, "run", { code: "", late: true, timeout: 60_000 }));
    await deploy(() => old.waitForOutput("Draining").then(release));
    expect((await outcome(page, 1)).name).toBe("DisconnectedError");
  });
});

describe("commands", () => {
  const menu = (page) =>
    page.$eval("#menu", (nav) => [[...nav.classList].sort().join(" "), nav.title, nav.lang, nav.checkVisibility()]);

  test("need no round trip, and last through patches and a rebuild", async () => {
    const { proxy, page, deploy } = await openBeforeDeploy("/commands");
    proxy.stall();
    for (const id of ["toggle", "mark", "show", "count", "open"]) await page.click(`#${id}`);
    expect(await menu(page)).toEqual(["n0 x y z", "mine", "", false]);
    proxy.resume();
    await text(page, "#log").toBe("1");
    expect(await menu(page)).toEqual(["n1 x y z", "mine", "", false]);
    await deploy();
    await page.click("dialog:modal #close");
    await page.click("#count");
    await text(page, "#log").toBe("2");
    expect(await menu(page)).toEqual(["n2 x y z", "mine", "", false]);
    expect([await page.isVisible(".folded"), await page.isVisible("#hidden")]).toEqual([true, true]);
    expect(await page.getAttribute("#toggle", "aria-expanded")).toBe("true");
    await page.click("#toggle");
    expect(await page.$eval("#menu", (nav) => [getComputedStyle(nav).display, nav.style.order])).toEqual(["flex", "2"]);
    expect(await page.getAttribute("#toggle", "aria-expanded")).toBe("false");
  });

  test("are taken back by view.redraw", async () => {
    const page = await browser.open(app.url("/commands"));
    for (const id of ["toggle", "mark", "redraw"]) await page.click(`#${id}`);
    await expect.poll(() => menu(page)).toEqual(["base n0", "t0", "l0", true]);
  });

  test("run at once beside a server handler", async () => {
    const { proxy, page } = await openThroughProxy("/commands");
    await page.click("#toggle");
    await page.waitForSelector("#menu", { state: "hidden" });
    proxy.stall();
    await page.click("#a button");
    await page.waitForSelector("#a[hidden]", { state: "attached" });
    proxy.resume();
    await page.waitForSelector("#a", { state: "detached" });
    expect(await page.isVisible("#b")).toBe(true);
  });

  test("focus, scroll, dispatch, copy and wait for a transition, also from the server", async () => {
    const page = await browser.open(app.url("/commands"), { permissions: ["clipboard-read", "clipboard-write"] });
    const inPage = (code) => expect.poll(() => page.evaluate(code));
    await page.click("#go");
    await inPage("[document.activeElement.id, scrollY > 2000]").toEqual(["name", true]);
    await page.click("#add");
    await inPage("document.activeElement.id").toBe("added");
    await page.click("#dispatch");
    await text(page, "#log").toBe("0</script>");
    await page.click("#copy");
    await inPage("navigator.clipboard.readText()").toBe("копия");
    await page.click("#copyFrom");
    await inPage("navigator.clipboard.readText()").toBe("Ada");
    await page.click("#link");
    expect(await page.getAttribute("a", "href")).not.toContain("alert");
    await page.click("#flash");
    expect(await menu(page)).toEqual(["base flash n0", "t0", "l0", true]);
    await page.evaluate("document.getAnimations()[0].finish()");
    await expect.poll(() => menu(page)).toEqual(["base n0", "t0", "l0", false]);
  });
});

describe("messages", () => {
  test("the server's handlers run in order until one returns false or throws", async () => {
    const page = await browser.open(app.url("/messages"));
    const lines = ["at the top of the module"];
    async function sends(code, ...added) {
      await page.evaluate(code);
      lines.push(...added);
      await text(page, "#log").toBe(lines.join("|"));
    }
    await sends("send('nobody'); send('chain', { a: [1] })", "outer", 'inner {"a":[1]}');
    await sends("send('chain', 'throw'); send('chain', 'stop')", "outer");
    await sends("send('chain')", "outer", "inner undefined");
    await sends("send('unmount'); send('chain', 1)", "outer");
    await sends("send('hello', 'end')", "end");
    await app.waitForOutput("a guard failed");
  });

  test("a redirect from a handler leaves the page in the history", async () => {
    const page = await browser.open(app.url("/messages"));
    await page.evaluate("send('leave')");
    await page.waitForSelector("#plain");
    await page.goBack();
    await expect.poll(() => page.url()).toBe(app.url("/messages"));
  });

  test("the browser's handlers do the same after the patch, and a message waits out a cut", async () => {
    const { proxy, page } = await openThroughProxy("/messages");
    await text(page, "#log").toBe("at the top of the module");
    await page.evaluate("send('echo', 'stop')");
    await heard(page).toEqual([["first", "stop", "echoed"]]);
    proxy.stall();
    await page.evaluate("heard.length = 0; send('echo', null)");
    proxy.cut();
    proxy.resume();
    await heard(page).toEqual([
      ["first", null, "echoed"],
      ["second", null],
    ]);
  });
});

describe("flows", () => {
  const step = (page, title) => page.waitForSelector(`#next[title=${title}]`);

  test("a handler can ask, and a double click on either button acts once", async () => {
    const { proxy, page } = await openThroughProxy("/flow");
    for (const id of ["#delete", "#yes"]) {
      await page.waitForSelector(id);
      proxy.stall();
      await page.dblclick(id);
      proxy.resume();
      await page.waitForSelector(id === "#yes" ? "main:not(:has(dialog,[data-pending]))" : "dialog:modal");
    }
    await page.click("#delete");
    await page.waitForSelector("dialog:modal");
    await page.keyboard.press("Escape");
    await text(page, "#log").toBe("deleted|kept");
  });

  test("a deploy waits for no answer, the flow starts again, and an answer to an old step is dropped", async () => {
    const { old, proxy, page } = await openBeforeDeploy("/flow");
    await page.click("#next");
    await step(page, "two");
    await page.click("#delete");
    await page.waitForSelector("dialog");
    expect(await old.stop()).toMatchObject({ code: 0 });
    await waitForConnection(page, "disconnected");
    await page.dispatchEvent("#next", "click");
    await reconnected(page, () => proxy.setTarget(app.port));
    await page.click("#delete");
    await page.click("#yes");
    await text(page, "#log").toBe("deleted");
    await step(page, "one");
    expect(old.output).not.toMatch(/error/i);
  });
});

const labels = (page) => expect.poll(() => textsOf(page, "[data-pw-widget]"));

function widgetBasics(app) {
  test("a widget mounts with its styles, gets props, talks both ways, and is destroyed", async () => {
    const page = await browser.open(app.url("/widgets?names=eager"));
    await labels(page).toEqual(["v1 eager 0"]);
    expect(await page.$eval(".label", (label) => getComputedStyle(label).color)).toBe("rgb(1, 2, 3)");
    await page.click("#count");
    await labels(page).toEqual(["v1 eager 1"]);
    await page.click(".label");
    await heard(page).toHaveLength(3);
    await page.click("a");
    await heard(page).toEqual(["mount eager", "eager got welcome", "eager got echo eager", "destroy eager"]);
  });
}

describe("widgets, under a CSP", () => {
  widgetBasics(app);

  test("in a keyed list each keeps its instance through a reorder and a rebuild", async () => {
    const { page, deploy } = await openBeforeDeploy("/widgets?names=a,b,c");
    await heard(page).toHaveLength(3);
    await emit(page, "names", ["d", "c", "a"]);
    await labels(page).toEqual(["v1 d 0", "v1 c 0", "v1 a 0"]);
    await page.evaluate("heard.splice(0, 3)");
    await deploy();
    await page.click("#count");
    await labels(page).toEqual(["v1 d 1", "v1 c 1", "v1 a 1"]);
    await page.click("[data-name=a] .label");
    await heard(page).toEqual(["destroy b", "mount d", "a got echo a"]);
  });

  test("a rebuild never gives a widget another element's content", async () => {
    const next = await app.startAnother({ NO_NOTICE: "1" });
    onTestFinished(() => next.process.close());
    const { proxy, page } = await openThroughProxy("/lone-widget");
    await labels(page).toEqual(["v1 lone 0"]);
    proxy.setTarget(next.port);
    await reconnected(page, () => proxy.cut());
    await text(page, "main").toBe("v1 lone 0");
    await heard(page).toEqual(["mount lone"]);
  });

  test("one that throws leaves the others working", async () => {
    const page = await browser.open(app.url("/widgets?names=broken,a"));
    await page.click("#count");
    await labels(page).toEqual(["Loading", "v1 a 1"]);
    expect(browser.takeErrors()).toMatchObject([{ message: "cannot mount" }]);
  });

  test("view.redraw mounts a widget afresh", async () => {
    const page = await browser.open(app.url("/widgets"));
    await labels(page).toEqual(["v1 a 0"]);
    await page.click("#redraw");
    await heard(page).toEqual(["mount a", "destroy a", "mount a"]);
    await labels(page).toEqual(["v1 a 0"]);
  });

  test("a module that failed to load is fetched again when the connection returns", async () => {
    const proxy = await startProxy(app.port);
    const page = await browser.newPage();
    await page.route(/label.*\.js$/, (route) => route.abort(), { times: 1 });
    await Promise.all([page.waitForEvent("pageerror"), visit(page, proxy.url("/widgets"))]);
    proxy.cut();
    await labels(page).toEqual(["v1 a 0"]);
    expect(browser.takeErrors()).toHaveLength(1);
  });

  test("a deploy of new widget code mounts it afresh, without the old styles", async () => {
    const page = await browser.open(app.url("/widgets"));
    await page.click("#count");
    await labels(page).toEqual(["v1 a 1"]);
    app.edit("label.client.ts", "v1", "v2");
    app.edit("label.css", "color", "background");
    await app.build();
    await app.restart();
    await labels(page).toEqual(["v2 a 1"]);
    await heard(page).toEqual(["mount a", "destroy a", "mount a"]);
    await expect.poll(() => page.$eval(".label", (label) => getComputedStyle(label).color)).toBe("rgb(0, 0, 0)");
  });
});

describe("in development", () => {
  const dev = useApp({ fixture: "bridge", mode: "dev" });
  widgetBasics(dev);

  test("an edit to the page keeps a widget's instance, and one to the widget mounts it afresh", async () => {
    const page = await browser.open(dev.url("/widgets"));
    await page.click("#count");
    await labels(page).toEqual(["v1 a 1"]);
    dev.edit("pages/widgets.tsx", "First", "Second");
    await text(page, "h1").toBe("Second");
    await heard(page).toEqual(["mount a"]);
    for (const version of [2, 3]) {
      dev.edit("label.client.ts", /v\d/, `v${version}`);
      await labels(page).toEqual([`v${version} a 1`]);
    }
    await page.click(".label");
    await heard(page).toEqual(["mount a", "destroy a", "mount a", "destroy a", "mount a", "a got echo a"]);
  });

  test("uploaded files outlast an edit", async () => {
    const page = await browser.open(dev.url("/upload"));
    await pick(page, { file: "1" });
    await settled(page, "done");
    dev.edit("pages/upload.tsx", "Leave", "Go");
    await text(page, "a").toBe("Go");
    await page.click("#save");
    await text(page, "#log").toBe("saved: file done");
  });
});
