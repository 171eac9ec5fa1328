import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { repository, writeNested } from "../support/app-folder.ts";
import { useBrowser } from "../support/browser.ts";
import { freePort } from "../support/ports.ts";
import { startProcess } from "../support/process.ts";

const browser = useBrowser();
const scratch = mkdtempSync(join(tmpdir(), "pagewire-install-"));
/** Packing and installing compile the package, so they work on a copy: other tests are using the checkout's lib/. */
const source = join(scratch, "source");
const locked = JSON.parse(readFileSync(join(repository, "package-lock.json"), "utf8")).packages;
const tools = ["vite", "typescript"].map((name) => `${name}@${locked[`node_modules/${name}`].version}`);
const entryPoints = Object.keys(JSON.parse(readFileSync(join(repository, "package.json"), "utf8")).exports)
  .filter((path) => !/\.\w+$/.test(path) && path !== "./testing")
  .map((path) => `pagewire${path.slice(1)}`);

const appFiles = {
  "package.json": JSON.stringify({ name: "app", private: true, type: "module" }),
  "vite.config.ts": `import pagewire from "pagewire/vite";\nexport default { plugins: [pagewire()] };\n`,
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      target: "es2023",
      module: "preserve",
      jsx: "react-jsx",
      jsxImportSource: "pagewire",
    },
    exclude: ["dist"],
  }),
  "entry-points.ts": entryPoints.map((name, index) => `export type * as entry${index} from "${name}";\n`).join(""),
  "pages/index.tsx": `import { type PageProps, useState } from "pagewire";
export const load = () => ({ step: 2 });
export default function Home({ data }: PageProps<typeof load>) {
  const [count, setCount] = useState(0);
  // @ts-expect-error The types are the package's own, not "any".
  void (<a hreff="/" />);
  return <button onClick={() => setCount(count + data.step)}>{count}</button>;
}`,
};

async function run(cwd, command, ...args) {
  const child = startProcess(command, args, { cwd, env: { NO_COLOR: "1" } });
  await child.succeeded();
  return child.output;
}

beforeAll(async () => {
  const parts = /^(client|docs|runtime|src|LICENSE|README\.md|\.gitignore|package.*\.json|tsconfig.*\.json)$/;
  for (const name of readdirSync(repository).filter((name) => parts.test(name))) {
    cpSync(join(repository, name), join(source, name), { recursive: true });
  }
  await run(source, "git", "init", "--quiet");
  await run(source, "git", "add", "--all");
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  await run(source, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "-m", "Copy");
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function pack() {
  symlinkSync(join(repository, "node_modules"), join(source, "node_modules"));
  await run(source, "npm", "pack", "--pack-destination", scratch);
  return join(scratch, readdirSync(scratch).filter((name) => name.endsWith(".tgz"))[0]);
}

describe.each([
  ["a git URL", async () => `git+${pathToFileURL(source)}`],
  ["npm pack", pack],
])("installed in an empty folder from %s", (name, specifier) => {
  const folder = join(scratch, name);
  const vite = "node_modules/vite/bin/vite.js";

  beforeAll(async () => {
    mkdirSync(folder);
    for (const [path, content] of Object.entries(appFiles)) writeNested(join(folder, path), content);
    await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await specifier(), ...tools);
  }, 240_000);

  async function expectCounter(args, ready) {
    const port = await freePort();
    const env = { PORT: `${port}`, HOST: "127.0.0.1" };
    const server = startProcess(process.execPath, args(port), { cwd: folder, env });
    onTestFinished(() => server.close());
    await ready(server, port);
    const page = await browser.open(`http://127.0.0.1:${port}/`);
    await page.click("button");
    await expect.poll(() => page.textContent("button")).toBe("2");
  }

  test("runs in development", async () => {
    await expectCounter(
      (port) => [vite, "--port", `${port}`, "--strictPort", "--host", "127.0.0.1"],
      (server, port) => server.waitForOutput(`//127.0.0.1:${port}`),
    );
  });

  test.each(["true", "false"])("type-checks with skipLibCheck %s", async (skip) => {
    expect(await run(folder, join(folder, "node_modules/.bin/tsc"), "--skipLibCheck", skip)).toBe("");
  });

  test("builds, and runs where Vite is not installed", async () => {
    await run(folder, process.execPath, vite, "build");
    rmSync(join(folder, "node_modules/vite"), { recursive: true });
    await expectCounter(
      () => ["dist/server/index.js"],
      (server, port) => server.waitForPort(port),
    );
  });
});
