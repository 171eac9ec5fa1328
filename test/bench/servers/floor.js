// The least that Node can do: `ws` echoing, streaming or broadcasting, and `node:http` sending a prebuilt string or saving a body.
import { createWriteStream, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { WebSocketServer } from "ws";
import { streamAnswer } from "../app/chat.js";

let page = "";
const http = createServer(async (request, response) => {
  if (request.method === "PUT") page = Buffer.concat(await request.toArray()).toString();
  else if (request.method === "POST") {
    const file = join(process.env.PAGEWIRE_UPLOAD_DIR, "posted");
    await pipeline(request, createWriteStream(file));
    response.on("close", () => rmSync(file));
  }
  response.writeHead(200, { "content-type": "text/html; charset=utf-8", "access-control-allow-origin": "*" });
  response.end(request.method === "GET" ? page : "");
});

const listeners = new Set();
const perMessageDeflate = process.env.DEFLATE ? { threshold: 0 } : false;
new WebSocketServer({ server: http, perMessageDeflate }).on("connection", (socket, { url }) => {
  if (url === "/echo") return socket.on("message", (data) => socket.send(data));
  if (url === "/tokens") {
    return socket.on("message", async () => {
      for await (const token of streamAnswer()) socket.send(token);
    });
  }
  listeners.add(socket);
  socket.on("close", () => listeners.delete(socket));
  socket.on("message", (data) => {
    for (const listener of listeners) listener.send(data);
  });
});
http.listen({ port: process.env.PORT, host: "127.0.0.1", backlog: 4096 });
