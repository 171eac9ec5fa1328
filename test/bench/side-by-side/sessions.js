// The ways to use one server. Each gives a session: `round()` does `events` of the work, and `bytes()` is all that has come down.
import assert from "node:assert/strict";
import { labelOf } from "../app/rows.js";
import { http, receivedBy, UNCOMPRESSED } from "../clients.js";
import { scaled } from "../scale.js";
import { act } from "./actions.js";
import { openPages, SHARED_ORDERS } from "./pages.js";

function onPages(pages, events, round) {
  return {
    events,
    round,
    bytes: () => receivedBy(pages),
    close() {
      for (const page of pages) page.close();
    },
  };
}

/** `visit` gives the bytes that it has fetched. */
function ofVisits(events, visit) {
  let bytes = 0;
  return {
    events,
    async round() {
      bytes += await visit();
    },
    bytes: () => bytes,
    close() {},
  };
}

/** Pages take turns, one event at a time. */
export function takingTurns({ action, path, pages: count, rows, eventsPerAction = 1 }) {
  return async (server) => {
    const pages = await openPages(server, path, scaled(count));
    return onPages(pages, pages.length * eventsPerAction, async () => {
      for (const page of pages) await act(server, action, page, { rows });
    });
  };
}

/** One page makes a change, which all get. */
export async function watching(server) {
  const pages = await openPages(server, "/board", scaled(500, 3));
  const change = () => act(server, "viewers", pages[0], { others: pages.slice(1) });
  if (server.kind === "pagewire") {
    const before = Number(await http(server, "/reads"));
    await change();
    assert.equal(Number(await http(server, "/reads")), before + 1, "The viewers did not share one read.");
  }
  return onPages(pages, 1, change);
}

/** With no `headers`, the HTML is compressed as for a browser. */
export function gettingHtml(headers) {
  return async (server, { pagewire }) => {
    if (server.kind === "floor")
      await http(server, "/", { method: "PUT", body: await http(pagewire, SHARED_ORDERS, { headers: UNCOMPRESSED }) });
    return ofVisits(1, async () => {
      const html = await http(server, server.kind === "renderer" ? `/${server.name}` : SHARED_ORDERS, { headers });
      const rows = html.split("<tr").slice(1);
      assert.equal(rows.length, 1000);
      assert.ok(rows.at(-1).includes(labelOf(1000)));
      return server.lastBytes;
    });
  };
}

/** Gets the HTML, joins, and leaves. */
export function loading(server) {
  return ofVisits(1, async () => {
    const [page] = await openPages(server, SHARED_ORDERS, 1);
    page.close();
    return server.lastBytes + page.receivedBytes;
  });
}

/** Loads a page with a `<Suspense>` in each row, and leaves when every row has shown its content. A row counts as an event. */
export function awaitingRows(rows) {
  return (server) =>
    ofVisits(rows, async () => {
      const [page] = await openPages(server, `/suspense?rows=${rows}`, 1);
      const missing = new Set(Array.from({ length: rows }, (_, index) => `total-${index + 1}`));
      while (missing.size) {
        const { frame } = await page.next();
        for (const [total] of JSON.stringify(frame).matchAll(/total-\d+/g)) assert.ok(missing.delete(total));
      }
      page.close();
      return server.lastBytes + page.receivedBytes;
    });
}
