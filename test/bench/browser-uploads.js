// A large upload from Chromium: the server's memory, and the speed beside a plain POST of the same file.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { launch, openPage } from "./chromium.js";
import { scratch, withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table } from "./report.js";
import { scaled } from "./scale.js";

const ONE_WAY_MS = 50;

/** Carries bytes late, and with at most `window` of them on their way, as TCP does. So it has a speed: window ÷ delay. */
function carry(from, to, window) {
  let onTheWay = 0;
  from.on("data", (chunk) => {
    onTheWay += chunk.length;
    if (onTheWay > window) from.pause();
    setTimeout(() => {
      to.write(chunk, () => {
        onTheWay -= chunk.length;
        if (onTheWay <= window) from.resume();
      });
    }, ONE_WAY_MS);
  });
  from.on("error", () => {}).on("close", () => setTimeout(() => to.destroy(), ONE_WAY_MS));
}

async function slowLine(server, bitsPerSecond) {
  const window = (bitsPerSecond / 8) * (ONE_WAY_MS / 1000);
  const proxy = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ host: "127.0.0.1", port: server.port, noDelay: true });
    carry(client, upstream, window);
    carry(upstream, client, window);
  });
  await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${proxy.address().port}`;
}

function makeFile(megabytes) {
  const file = join(scratch, `${megabytes}.bin`);
  const block = randomBytes(1e6);
  for (let count = 0; count < scaled(megabytes); count++) appendFileSync(file, block);
  return file;
}

/** Both give milliseconds, from the pick to the server's word that it has the file. */
async function timed(browser, origin, file, postTo) {
  const page = await openPage(browser, `${origin}/upload`);
  await page.evaluate((postTo) => {
    globalThis.finished = new Promise((resolve) => {
      const output = document.querySelector("output");
      const picked = ({ target }) => {
        const start = performance.now();
        const end = (status) => resolve([status, performance.now() - start]);
        if (postTo)
          fetch(postTo, { method: "POST", body: target.files[0].slice() }).then(({ ok }) => end(ok && "done"));
        else
          document.addEventListener(
            "pagewire:patch",
            () => /done|error/.test(output.textContent) && end(output.textContent),
          );
      };
      addEventListener("change", picked, true);
    });
  }, postTo);
  await page.setInputFiles(postTo ? "#plain" : "input[data-pw-upload]", file);
  const [status, ms] = await page.evaluate(() => globalThis.finished);
  assert.equal(status, "done");
  await page.goto("about:blank");
  await page.close();
  return ms;
}

export function uploads() {
  return withServers(["floor", "pagewire"], async ({ floor, pagewire }) => {
    const browser = await launch();
    const direct = `http://127.0.0.1:${pagewire.port}`;
    await timed(browser, direct, makeFile(1));
    const huge = makeFile(1000);
    const before = (await pagewire.ask("memory")).rss;
    let peak = before;
    let done = false;
    const uploading = timed(browser, direct, huge).finally(() => {
      done = true;
    });
    while (!done) {
      peak = Math.max(peak, await pagewire.ask("rss"));
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    await uploading;
    rmSync(huge);
    const rows = [["resident memory that 1 GB adds, at its peak", size(peak - before), ""]];

    for (const [label, bits, megabytes] of [
      ["100 Mbit/s", 1e8, 40],
      ["1 Gbit/s", 1e9, 500],
    ]) {
      const file = makeFile(megabytes);
      const [own, plain] = await Promise.all([pagewire, floor].map((server) => slowLine(server, bits)));
      const ms = await interleave(
        { own: () => timed(browser, own, file), plain: () => timed(browser, direct, file, plain) },
        3,
      );
      const speed = (name) => `${figure(megabytes / (median(ms[name]) / 1000))} MB/s`;
      const share = ratio(ms.plain, ms.own);
      rows.push([
        `${megabytes} MB at 100 ms of round trip and ${label}`,
        `${speed("own")} (${Math.round(share * 100)}%)`,
        speed("plain"),
      ]);
    }
    await browser.close();
    table("Uploads", ["", "Pagewire", "plain POST"], rows);
  });
}
