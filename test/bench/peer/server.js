// The same pages in LiveViewJS.
import { EventEmitter } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { WebSocketServer } from "ws";
import { changes, makeRows } from "../app/rows.js";

// LiveViewJS fetches a table of media types from a CDN as it loads. The benchmark talks to loopback alone.
globalThis.fetch = async () => Response.json({});
// Its publish and subscribe is one emitter, which warns past ten listeners.
EventEmitter.defaultMaxListeners = 0;
const require = createRequire(import.meta.url);
const { createLiveView, html, safe, SingleProcessPubSub } = require("liveviewjs");
const { NodeExpressLiveViewServer } = require("@liveviewjs/express");
const express = require("express");

const pubSub = new SingleProcessPubSub();
const button = ({ count }) => html`<button type="button" phx-click="click">${count}</button>`;

const router = {
  "/counter": createLiveView({
    mount: (socket) => socket.assign({ count: 0 }),
    handleEvent: (_, socket) => socket.assign({ count: socket.context.count + 1 }),
    render: button,
  }),
  "/broadcast": createLiveView({
    async mount(socket) {
      socket.assign({ count: 0 });
      if (socket.connected) await socket.subscribe("ticks");
    },
    handleEvent: (_, socket) => void pubSub.broadcast("ticks", { type: "tick", count: socket.context.count + 1 }),
    handleInfo: ({ count }, socket) => socket.assign({ count }),
    render: button,
  }),
  "/table": createLiveView({
    handleParams(url, socket) {
      const count = Number(url.searchParams.get("rows"));
      socket.assign({ count, rows: makeRows(1, count), selected: 0 });
    },
    handleEvent({ type, id }, socket) {
      const { rows, count } = socket.context;
      if (type === "select") socket.assign({ selected: Number(id) });
      else if (type === "remove") socket.assign({ rows: rows.filter((row) => row.id !== Number(id)) });
      else socket.assign({ rows: changes[type](rows, count) });
    },
    render: ({ rows, selected }) =>
      html`<main>${Object.keys(changes).map((name) => html`<button type="button" phx-click="${name}"></button>`)}<table><tbody>${rows.map(
        (row) =>
          html`<tr class="${row.id === selected ? "selected" : ""}"><td>${row.id}</td><td phx-click="select" phx-value-id="${row.id}">${row.label}</td><td phx-click="remove" phx-value-id="${row.id}">×</td></tr>`,
      )}</tbody></table></main>`,
  }),
};

const shell = (_, token, content) => html`<!doctype html><meta name="csrf-token" content="${token}">${safe(content)}`;
const live = new NodeExpressLiveViewServer(router, shell, {}, { pubSub });
const app = express();
app.use((request, _, next) => {
  request.session = {};
  next();
});
app.use(live.httpMiddleware());
const http = createServer(app);
await live.wsMiddleware()(new WebSocketServer({ server: http }));
http.listen({ port: process.env.PORT, host: "127.0.0.1", backlog: 4096 });
