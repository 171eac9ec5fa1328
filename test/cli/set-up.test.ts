import { rmSync } from "node:fs";
import { join } from "node:path";
import pagewire from "pagewire/vite";
import { createLogger, resolveConfig } from "vite";
import { describe, expect, onTestFinished, test } from "vitest";
import { modes, useApp } from "../support/app.ts";
import { createAppFolder, devConfigFile, repository } from "../support/app-folder.ts";
import { useBrowser } from "../support/browser.ts";
import { startProcess } from "../support/process.ts";

const browser = useBrowser();

function appWith(files) {
  const { root } = createAppFolder({ files: { ...files, "pages/index.tsx": "export default () => <p />;" } });
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  return root;
}

const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });
const right = { jsx: "react-jsx", jsxImportSource: "pagewire" };

test.each([
  ["another jsxImportSource", 1, { "tsconfig.json": tsconfig({ ...right, jsxImportSource: "react" }) }],
  ["no jsxImportSource", 1, { "tsconfig.json": tsconfig({ jsx: "react-jsx" }) }],
  ["the right one", 0, { "tsconfig.json": tsconfig(right) }],
  [
    "the right one, inherited",
    0,
    { "tsconfig.json": '// Note\n{"extends":"./base.json"}', "base.json": tsconfig(right) },
  ],
])("a tsconfig.json with %s gets %i warnings with the lines to paste", async (_, count, files) => {
  const root = appWith(files);
  const warnings = [];
  const customLogger = { ...createLogger("silent"), warn: (message) => warnings.push(message) };
  await resolveConfig({ root, configFile: false, customLogger, plugins: [pagewire()] }, "serve");
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('"jsxImportSource": "pagewire"')));
});

const files = {
  "vite.config.ts": `import tailwindcss from "@tailwindcss/vite";
import pagewire from "pagewire/vite";
export default { plugins: [pagewire(), tailwindcss()] };`,
  // Git ignores this copy of the app, so Tailwind has to be told of it.
  "pages/style.css": '@import "tailwindcss" source(none);\n@source "./*.tsx";',
  "pages/card.module.css": ".card { margin-left: 7px }",
  "pages/index.tsx": `import { useState } from "pagewire";
import styles from "./card.module.css";
import "./style.css";
export default function Home() {
  const [count, setCount] = useState(0);
  return <p class={styles.card}><button class={count ? "pl-4" : "pl-2"} onClick={() => setCount(count + 1)}>{count}</button></p>;
}`,
};

describe.each(modes)("in %s", (mode) => {
  const app = useApp({ files, mode });
  const style = (page, selector, name) =>
    page.locator(selector).evaluate((node, key) => getComputedStyle(node)[key], name);

  test("Tailwind and CSS modules style the page, and what a patch adds to it", async () => {
    const page = await browser.open(app.url("/"));
    expect([await style(page, "p", "marginLeft"), await style(page, "button", "paddingLeft")]).toEqual(["7px", "8px"]);
    await page.click("button");
    await expect.poll(() => style(page, "button", "paddingLeft")).toBe("16px");
  });

  test("a second server on the same port says what to do about it", async () => {
    // Vite allows one dev server for a project, so the second is another project's.
    const cwd = mode === "dev" ? appWith({}) : app.root;
    const vite = [join(repository, "node_modules/vite/bin/vite.js"), "--host", "127.0.0.1", "--port", `${app.port}`];
    const args = mode === "dev" ? [...vite, "--config", devConfigFile] : ["dist/server/index.js"];
    const env = { ...app.env, PORT: `${app.port}`, HOST: "127.0.0.1" };
    const second = startProcess(process.execPath, args, { cwd, env });
    onTestFinished(() => second.close());
    await second.waitForOutput(/in use.*/);
    expect(second.output).toMatch(mode === "dev" ? /trying another/ : /PORT/);
  });

  if (mode === "dev") {
    test("a new Tailwind class shows on a hot reload, and the state stays", async () => {
      const page = await browser.open(app.url("/"));
      await page.click("button");
      await expect.poll(() => page.textContent("button")).toBe("1");
      await page.evaluate(() => Object.assign(window, { sameDocument: true }));
      app.edit("pages/index.tsx", "pl-4", "pl-10");
      await expect.poll(() => style(page, "button", "paddingLeft")).toBe("40px");
      expect([await page.textContent("button"), await page.evaluate(() => window.sameDocument)]).toEqual(["1", true]);
    });
  }
});
