// `npm run bench`, or `npm run bench -- events soak` for some parts. docs/performance.md has the method.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { createBuilder } from "vite";
import { patches } from "./browser-patches.js";
import { uploads } from "./browser-uploads.js";
import { compression } from "./compression.js";
import { broadcast, memory } from "./crowds.js";
import { events, paced } from "./events.js";
import { pages } from "./pages.js";
import { sideBySide } from "./side-by-side/index.js";
import { soak } from "./soak.js";

const parts = {
  "side-by-side": sideBySide,
  events,
  paced,
  pages,
  broadcast,
  memory,
  patches,
  uploads,
  compression,
  soak,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
if (unknown) throw new Error(`There is no part "${unknown}". There are ${Object.keys(parts).join(", ")}.`);

const peer = join(import.meta.dirname, "peer");
if (!existsSync(join(peer, "node_modules/svelte")))
  execSync("npm ci --ignore-scripts --no-audit --no-fund --prefer-offline", {
    cwd: peer,
    stdio: ["ignore", process.stderr, "inherit"],
  });
for (const mode of ["production", ...(process.env.NO_MEMO ? [] : ["memo"])])
  await (await createBuilder({ root: join(import.meta.dirname, "app"), mode })).buildApp();

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
);
for (const name of chosen) await parts[name]();
process.exit();
