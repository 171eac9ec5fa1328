/** Runs in happy-dom and in Chromium: the real client, given HTML and frames without a socket. */

import "../../client/chunks/dom/carry.ts";
import "../../client/chunks/dom/edit.ts";
import "../../client/chunks/dom/select.ts";
import { addChildHole, holes, ids } from "../../client/dom/holes.ts";
import { syncFields } from "../../client/fields/sync.ts";
import { decode } from "../../client/foundation/codec.ts";
import { markers } from "../../client/foundation/first-html.ts";
import { adopt } from "../../client/patches/adopt.ts";
import { applyPatch } from "../../client/patches/patch.ts";
import { templates } from "../../client/patches/templates.ts";
import { connection } from "../../client/state/connection.ts";
import { snapshot } from "./snapshot.ts";

const stage = document.body.appendChild(document.createElement("div"));

/** Its first line is its markers. */
function load(page) {
  const [, table = "[]", html = ""] = /(.*?)\n(.*)/s.exec(page) ?? [];
  markers.splice(0, markers.length, ...JSON.parse(table));
  stage.innerHTML = `<!--start-->${html}<!--end-->`;
  holes.clear();
  ids.next = 2;
  templates.length = 0;
  connection.isOutOfSync = false;
  const root = Object.assign(addChildHole(1), { start: stage.firstChild, end: stage.lastChild });
  if (adopt(root.start.nextSibling, root) !== root.end) throw new Error("Adoption did not end at the page's end.");
  syncFields();
}

async function patch(bytes) {
  await applyPatch(decode(new Uint8Array(bytes).buffer));
  if (connection.isOutOfSync) throw new Error("The client could not apply the patch.");
}

function state() {
  const listeners = [...holes.values()].filter(({ name }) => name?.[0] === "@").map(({ id }) => id);
  return { dom: snapshot(stage), nextId: ids.next, holes: holes.size, listeners: listeners.sort((a, b) => a - b) };
}

function parsed(html) {
  const holder = document.createElement("div");
  holder.innerHTML = html;
  return snapshot(holder);
}

/** Gives, for each step, what the page is and what the fresh HTML parses to. */
async function play(steps) {
  const results = [];
  for (const { html, frame, fresh } of steps) {
    if (html !== undefined) load(html);
    if (frame) await patch(frame);
    results.push({ ...state(), fresh: parsed(fresh) });
  }
  return JSON.stringify(results);
}

/** Applies a frame, and lists what it did to the DOM. */
async function operations(frame) {
  const before = new Set(stage.querySelectorAll("*"));
  const records = [];
  const observer = new MutationObserver((list) => records.push(...list));
  observer.observe(stage, { subtree: true, childList: true, attributes: true, characterData: true });
  await patch(frame);
  records.push(...observer.takeRecords());
  observer.disconnect();
  return records.flatMap(({ type, target, attributeName, addedNodes, removedNodes }) => {
    if (type === "attributes") return [`set ${attributeName} of ${target.textContent}`];
    if (type === "characterData") return [`write ${target.data}`];
    return [
      ...[...removedNodes].filter((node) => !node.isConnected).map((node) => `remove ${node.textContent}`),
      ...[...addedNodes].map((node) => `${before.has(node) ? "move" : "insert"} ${node.textContent}`),
    ];
  });
}

Object.assign(globalThis, { client: { load, play, operations, text: () => stage.textContent } });
