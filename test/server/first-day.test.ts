import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { App, modes, startApp } from "../support/app.ts";
import { repository, writeNested } from "../support/app-folder.ts";
import { freePort } from "../support/ports.ts";
import { startProcess } from "../support/process.ts";
import { FIRST_HOLE, openWire } from "../support/wire.ts";
import { logIn } from "./production-app.ts";
import { listening } from "./servers.ts";

const textAt = (app, path, headers) => fetch(app.url(path), { headers }).then((response) => response.text());

const files = {
  "pages/env.ts": `const atLoad = { ...process.env };
export const GET = ({ url }) => Response.json(url.search.slice(1).split(",").map((name) => atLoad[name] ?? null));`,
  "pages/_app.client.ts": "console.log(import.meta.env, process.env.FIRST);",
  ".env":
    '\ufeffFIRST=hidden-one\r\nREAL=file\r\nEMPTY=file\r\nLAYERED=base\r\nexport JOINED="$FIRST #2" # note\r\nCUT=a$b\r\n',
  ".env.local": Buffer.from("\ufeffWIDE=é\r\n", "utf16le"),
  ".env.development": "LAYERED=dev",
  ".env.production": "LAYERED=build",
};
const envOf = async (server, names) => JSON.parse(await textAt(server, `/env?${names}`));

describe.each(modes)("in %s", (mode) => {
  test(".env files reach server code alone, under the real environment, and again after a change", async () => {
    const env = { REAL: "real", EMPTY: "", PAGEWIRE_SECRET: undefined, PAGEWIRE_WORKERS: "1" };
    const app = await startApp({ fixture: "production", files, mode, env });
    const values = ["hidden-one", "real", "", mode, "hidden-one #2", "é"];
    expect(await envOf(app, "FIRST,REAL,EMPTY,LAYERED,JOINED,WIDE")).toEqual(values);
    expect(app.output).toMatch(/CUT in a .env file has a .*\$/);
    const dist = join(app.root, "dist");
    const sent =
      mode === "dev"
        ? await Promise.all(["/", "/pages/_app.client.ts", "/.env", "/@vite/env"].map((path) => textAt(app, path)))
        : readdirSync(dist, { recursive: true, withFileTypes: true }).map(
            (entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name), "utf8"),
          );
    expect(sent.join()).not.toContain("hidden-one");

    const cookie = await logIn(app, "ann");
    app.write(".env", `FIRST=two\nPAGEWIRE_SECRET=${"s".repeat(40)}`);
    if (mode === "build") await listening(app).then(() => process.kill(app.process.pid, "SIGHUP"));
    await expect.poll(() => envOf(app, "FIRST,JOINED").catch(String)).toEqual(["two", null]);
    await app.restart();
    expect(await textAt(app, "/account", { cookie })).toBe('"ann"');
    const sealedAnew = await logIn(app, "bob");
    app.remove(".pagewire/secret");
    await app.restart();
    expect(await textAt(app, "/account", { cookie })).toBe("null");
    expect(await textAt(app, "/account", { cookie: sealedAnew })).toBe('"bob"');
  });

  test("links in pages/ and public/ are followed, and a linked package's files are served", async () => {
    const outside = mkdtempSync(join(tmpdir(), "pagewire-linked-"));
    onTestFinished(() => rmSync(outside, { recursive: true }));
    const linked = {
      "kit/package.json": '{ "name": "kit", "type": "module", "main": "index.js" }',
      "kit/index.js": 'import "./kit.css"; export { default as logo } from "./logo.png";',
      "kit/kit.css": ".kit { background: url(./back.png) }",
      "kit/logo.png": "logo".repeat(2000),
      "kit/back.png": "back".repeat(2000),
      "kit/private.txt": "private",
      "media/deep/note.txt": "linked note",
    };
    for (const [path, content] of Object.entries(linked)) writeNested(join(outside, path), content);
    const app = new App({
      mode,
      files: {
        "pages/index.tsx": 'import { logo } from "kit"; export default () => <img src={logo} />;',
        "parts/deep/page.tsx": 'import "./page.css"; export default () => <h1>Linked page</h1>;',
        "parts/deep/page.css": "h1 { color: red }",
        "public/real.txt": "real",
        "node_modules/.keep": "",
      },
    });
    onTestFinished(() => app.close());
    await app.prepare();
    const link = (target, path) => symlinkSync(target, join(app.root, path));
    link(join(outside, "kit"), "node_modules/kit");
    link("../parts", "pages/folder");
    link("../parts/deep/page.tsx", "pages/file.tsx");
    link(join(outside, "media"), "public/media");
    link("real.txt", "public/alias.txt");
    for (const folder of ["pages", "public"]) link("nowhere.tsx", `${folder}/broken.tsx`);
    link(".", "pages/loop");
    if (mode === "build") await app.build();
    await app.start();

    const sheetOf = async (path) =>
      textAt(app, /rel="stylesheet" href="([^"]*)"/.exec(await textAt(app, path))[1], { accept: "text/css" });
    for (const path of ["/folder/deep/page", "/file"]) expect(await sheetOf(path)).toContain("red");
    expect([await textAt(app, "/media/deep/note.txt"), await textAt(app, "/alias.txt")]).toEqual([
      "linked note",
      "real",
    ]);
    expect(await textAt(app, /url\("?([^")]*)/.exec(await sheetOf("/"))[1])).toBe(linked["kit/back.png"]);
    expect(await textAt(app, /<img[^>]* src="([^"]*)"/.exec(await textAt(app, "/"))[1])).toBe(linked["kit/logo.png"]);
    expect((await fetch(app.url(`/@fs${outside}/kit/private.txt`))).ok).toBe(false);
  });
});

test("vite preview runs the build, live, and serves none of its server code", async () => {
  const app = await startApp({ fixture: "production", mode: "build" });
  const port = await freePort();
  const args = [
    join(repository, "node_modules/vite/bin/vite.js"),
    "preview",
    "--port",
    `${port}`,
    "--host",
    "127.0.0.1",
  ];
  const preview = startProcess(process.execPath, args, { cwd: app.root });
  onTestFinished(() => preview.close());
  await preview.waitForOutput(`127.0.0.1:${port}`);
  const wire = await openWire(`http://127.0.0.1:${port}/`);
  wire.event(FIRST_HOLE);
  await expect.poll(() => wire.text).toContain("count 1");
  expect((await fetch(`http://127.0.0.1:${port}/server/manifest.js`)).status).toBe(404);
  await preview.stop();
});

test("vite stops while the code of a save is still loading", async () => {
  const app = await startApp({ fixture: "production", mode: "dev" });
  await openWire(app.url("/"));
  app.edit(
    "pages/index.tsx",
    "export default",
    'console.log("loading");\nawait new Promise(() => {});\nexport default',
  );
  await app.waitForOutput("loading");
  expect((await app.stop()).signal).toBe(null);
});
