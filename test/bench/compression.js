// What permessage-deflate would cost and save, on a bare `ws` server with Pagewire's own frames.
import assert from "node:assert/strict";
import { deflateRawSync } from "node:zlib";
import { encode } from "cbor-x";
import { FIRST_HOLE, join } from "./clients.js";
import { startServer, withServers } from "./processes.js";
import { figure, interleave, median, size, table } from "./report.js";
import { scaled } from "./scale.js";

export async function compression() {
  const create = await withServers(["pagewire"], async ({ pagewire }) => {
    const client = await join.pagewire(pagewire, "/table?rows=1000");
    const { frame } = await client.event(FIRST_HOLE);
    client.close();
    return Buffer.from(encode(frame));
  });
  const frames = { "a counter's patch": Buffer.from([132, 1, 0, 3, 7]), "1,000 new rows": create };
  const servers = { off: await startServer("floor"), on: await startServer("floor", { DEFLATE: "1" }) };
  const measurements = {};
  const memory = {};
  const sockets = [];
  for (const [mode, server] of Object.entries(servers)) {
    // The client compresses nothing, so that the server only has to compress its echo.
    const options = {
      perMessageDeflate: mode === "on" && { threshold: Number.POSITIVE_INFINITY, clientNoContextTakeover: true },
    };
    const before = await server.ask("memory");
    for (let count = 0; count < scaled(500); count++) {
      sockets.push(await join.floor(server, "/echo", options));
      await sockets.at(-1).ask(create);
    }
    memory[mode] = ((await server.ask("memory")).rss - before.rss) / 500;
    const client = sockets.at(-1);
    for (const [name, frame] of Object.entries(frames)) {
      const echo = async () => {
        for (let count = 0; count < scaled(200); count++) assert.ok(frame.equals((await client.ask(frame)).frame));
      };
      measurements[`${mode} ${name}`] = async () => (await server.cpuOf(echo)) / 200;
    }
  }
  const cpu = await interleave(measurements);
  for (const { socket } of sockets) socket.terminate();
  await Promise.all(Object.values(servers).map((server) => server.stop()));
  const cost = (mode, name, bytes) => `${figure(median(cpu[`${mode} ${name}`]))} µs, ${size(bytes)}`;
  table(
    "Socket compression",
    ["", "off", "on"],
    [
      ...Object.entries(frames).map(([name, frame]) => [
        name,
        cost("off", name, frame.length),
        cost("on", name, deflateRawSync(frame).length),
      ]),
      ["resident memory per socket", size(memory.off), size(memory.on)],
    ],
  );
}
