import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import * as pagewire from "pagewire";
import { Fragment, useEffect, useState } from "pagewire";
import * as runtime from "pagewire/jsx-runtime";
import { transformWithOxc } from "vite";
import { onTestFinished, vi } from "vitest";
import { compile } from "../../lib/src/compiler/index.js";
import { drainViews } from "../../lib/src/live/hub/drain.js";
import { saveCheckpoint } from "../../lib/src/live/view/update-cycle.js";
import { MemorySocket } from "../../lib/src/testing/memory-socket.js";
import { Tab } from "../../lib/src/testing/tab.js";
import { TestApp } from "../../lib/src/testing/test-app.js";
import { ORIGIN, User } from "../../lib/src/testing/user.js";

/** Runs a file's text with these names in scope, and gives its `result`. With `jsxRuntime`, Pagewire's compiler stays out of it. */
export async function run(source, scope, { file = "page.tsx", jsxRuntime = undefined } = {}) {
  const compiled = jsxRuntime ? source : (compile(source, file, { dev: false })?.code ?? source);
  const { code } = await transformWithOxc(`${compiled}\nexport {};`, file, { jsx: { runtime: "automatic" } });
  const head = [];
  const body = code.replace(/^export \{\};|import (?:\* as (\w+)|(\{[^}]*\})) from "[^"]*";/gm, (_, all, names) => {
    if (all ?? names) head.push(`const ${all ?? names.replaceAll(" as ", ": ")} = runtime;`);
    return "";
  });
  const script = new Function("runtime", ...Object.keys(scope), `${head.join("")}${body}\nreturn result;`);
  return script(jsxRuntime ?? runtime, ...Object.values(scope));
}

/** Data that other users change. Each change is a whole new copy, as from a database. */
export function createWorld(first, hooks = { useState, useEffect }) {
  const listeners = new Set();
  const world = {
    value: first,
    set(next) {
      world.value = structuredClone({ ...world.value, ...next });
      for (const listener of listeners) listener();
    },
    useWorld() {
      const [, setCount] = hooks.useState(0, { restore: false });
      hooks.useEffect(() => {
        const listener = () => setCount((count) => count + 1);
        listeners.add(listener);
        return () => void listeners.delete(listener);
      }, []);
      return world.value;
    },
  };
  return world;
}

/** The real client and the real server in this process, on a line and a clock that the test controls. */
export async function openLine({ memo = false } = {}) {
  const pages = createWorld({});
  let page = null;
  let pageNumber = 0;
  function Root() {
    pages.useWorld();
    return runtime.jsx(Fragment, { children: page && runtime.jsx(page, {}) }, pageNumber);
  }
  const app = TestApp.showing(runtime.jsx(Root, {}));
  const errors = [];
  const release = app.hold((error) => errors.push(error));
  const server = await app.server;
  const { hub } = server;
  Object.assign(hub.site.manifest, { memo, dev: false });
  let time = hub.now();
  hub.now = () => time;

  /** What is on its way in either direction: when it arrives, its arrival, and whether the client has sent it. */
  let inFlight = [];
  let delay = 0;
  let socket;
  const later = vi.spyOn(MemorySocket.prototype, "later").mockImplementation(function (task) {
    socket = this;
    inFlight.push([time + delay, task, isSending]);
  });
  let isSending = false;
  const { send } = MemorySocket.prototype;
  const sending = vi.spyOn(MemorySocket.prototype, "send").mockImplementation(function (bytes) {
    isSending = true;
    send.call(this, bytes);
    isSending = false;
  });
  const tab = new Tab(
    new User(server),
    (error) => errors.push(error),
    () => true,
  );
  let closing;
  function close() {
    closing ??= tab.close().then(() => {
      later.mockRestore();
      sending.mockRestore();
      return release();
    });
    return closing;
  }
  onTestFinished(close);

  /** Delivers what is due, until both sides are at rest. */
  async function settle() {
    for (let calm = 0; calm < 2; calm++) {
      while (inFlight[0]?.[0] <= time) {
        inFlight.shift()[1]();
        calm = 0;
      }
      await nextTurn();
      if (!delay && tab.busyWith()) calm = 0;
      if (errors.length) throw errors[0];
    }
  }

  await tab.load(new URL(ORIGIN));
  await settle();
  const { document, MouseEvent, InputEvent } = tab.window;
  const line = {
    document,
    drops: 0,
    settings: hub.site.settings,
    scope: pagewire,
    settle,
    close,
    async show(component) {
      [page, pageNumber] = [component, pageNumber + 1];
      pages.set({});
      await settle();
    },
    /** One way. */
    setDelay(ms) {
      delay = ms;
    },
    async pass(ms) {
      time += ms;
      await settle();
    },
    /** What the client has sent arrives early. */
    async deliverUp() {
      const up = inFlight.filter(([, , isUp]) => isUp);
      inFlight = inFlight.filter((each) => !up.includes(each));
      for (const [, arrive] of up) arrive();
      await settle();
    },
    /** Ends the delay, and lets all arrive. */
    async catchUp() {
      delay = 0;
      time = Math.max(time, ...inFlight.map(([at]) => at));
      await settle();
    },
    /** The client notices at once. It gets through again at `catchUp`. */
    cut() {
      const { connection, onclose } = socket;
      inFlight = [];
      delay = 1000;
      connection.lost(1006);
      onclose({ code: 1006, reason: "" });
      tab.window.dispatchEvent(new tab.window.Event("pageshow"));
    },
    /** The server sends its last checkpoint, cuts the line and forgets its views. */
    async deploy() {
      for (const view of hub.views.values()) saveCheckpoint(view, true);
      await settle();
      line.crash();
    },
    crash() {
      line.cut();
      for (const view of [...hub.views.values()]) hub.end(view);
    },
    /** A real drain. The clock moves no faster than real time, so the app's timers are never late by it. */
    async drain(waitMs = 10_000) {
      let isOver = false;
      const draining = drainViews(hub, 0, waitMs).finally(() => {
        isOver = true;
      });
      while (!isOver) {
        await sleep(5);
        time += 5;
        while (inFlight.length) inFlight.shift()[1]();
      }
      await draining;
    },
    click(selector, number = 0) {
      document.querySelector(selector).dispatchEvent(new MouseEvent("click", { bubbles: true, clientX: number }));
    },
    type(selector, text) {
      const field = document.querySelector(selector);
      field.value += text;
      field.dispatchEvent(new InputEvent("input", { bubbles: true }));
    },
  };
  document.addEventListener("pagewire:drop", () => line.drops++);
  return line;
}
