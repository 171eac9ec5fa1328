// The first HTML, joining, and the script that a page loads.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { makeRows } from "./app/rows.js";
import { http, join } from "./clients.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table, verdict } from "./report.js";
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
  return withServers(["floor", "pagewire", "peer"], async ({ floor, pagewire, peer }) => {
    const html = { pagewire: await http(pagewire, PATH), peer: await http(peer, PATH) };
    // Each is set against a floor that sends its own HTML.
    const floorFor = (name) => async () => {
      await http(floor, "/", { method: "PUT", body: html[name] });
      return gets(floor, 200)();
    };
    const cpu = await interleave({
      pagewireFloor: floorFor("pagewire"),
      pagewire: gets(pagewire, 200),
      peerFloor: floorFor("peer"),
      peer: gets(peer, 40),
    });
    const times = (name) => ratio(cpu[name], cpu[`${name}Floor`]);
    const first = (name) =>
      `${figure(times(name))}× (${figure(median(cpu[name]))} µs, ${size(Buffer.byteLength(html[name]))})`;

    const [own, other] = await Promise.all([pagewire, peer].map((server) => join[server.name](server, PATH)));
    own.close();
    other.close();
    const script = gzipSync(
      await http(pagewire, /src="([^"]+client\.js)"/.exec(html.pagewire)[1], { headers: {} }),
    ).length;
    table(
      "A page of 1,000 rows",
      ["work", "Pagewire", "LiveViewJS", "target"],
      [
        ["first HTML, against its floor", first("pagewire"), first("peer"), verdict("≤ 5×", times("pagewire") <= 5)],
        ["joining", size(own.joinBytes), size(other.joinBytes), verdict("≤ 2 KB", own.joinBytes <= 2000)],
        ["the client, gzipped", `${figure(script)} B`, "not measured", verdict("≤ 11,000 B", script <= 11_000)],
      ],
    );
  });
}
