// The first HTML, joining, and the script that a page loads.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { makeRows } from "./app/rows.js";
import { http, join } from "./clients.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table } from "./report.js";
import { scaled } from "./scale.js";

const PATH = "/table?rows=1000";
const LAST_LABEL = makeRows(1000, 1)[0].label;

function gets(server, count) {
  return async () => {
    const cpu = await server.cpuOf(async () => {
      for (let done = 0; done < scaled(count); done++)
        assert.ok((await http(server, PATH, { headers: {} })).includes(LAST_LABEL));
    });
    return cpu / count;
  };
}

export function pages() {
  return withServers(["floor", "pagewire"], async ({ floor, pagewire }) => {
    const html = await http(pagewire, PATH);
    await http(floor, "/", { method: "PUT", body: html });
    const cpu = await interleave({ floor: gets(floor, 200), pagewire: gets(pagewire, 200) });
    const cost = `${figure(median(cpu.pagewire))} µs, ${size(Buffer.byteLength(html))}`;

    const page = await join.pagewire(pagewire, PATH);
    page.close();
    const script = gzipSync(await http(pagewire, /src="([^"]+client\.js)"/.exec(html)[1], { headers: {} }));
    table(
      "A page of 1,000 rows",
      ["work", "Pagewire"],
      [
        ["first HTML, against its floor", `${figure(ratio(cpu.pagewire, cpu.floor))}× (${cost})`],
        ["joining", size(page.joinBytes)],
        ["the client, gzipped", `${figure(script.length)} B`],
      ],
    );
  });
}
