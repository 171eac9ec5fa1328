import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { countLoads } from "../support/recovery-app.ts";
import { FIRST_RELEASE, SECOND_RELEASE, useThisCheckout } from "../support/released.ts";
import { shareBuild } from "../support/shared-builds.ts";
import { openRecords } from "./records-in-browser.ts";

const browser = useBrowser();

/** The first release cannot register a class. */
const withoutClasses = { "money.ts": "export class Money {}" };

/** Installs this checkout with a changed client, and builds the app. Apps with the same source share that build. */
async function buildWithNewClient(app) {
  appendFileSync(join(useThisCheckout(app.root), "lib/browser/client.js"), "\nwindow.newClient = true;");
  const source = ["money.ts", "vite.config.ts"].map((file) => app.read(file));
  app.remove("dist");
  await shareBuild(["records with a new client", source], join(app.root, "dist"), () => app.build());
}

const valuesOf = (page, name) => page.$$eval(`[name=${name}]`, (fields) => fields.map(({ value }) => value));

test("a release that adds hooks and wraps the layout in providers keeps all other state", async () => {
  const app = await startApp({ fixture: "records", mode: "build" });
  const { page, shows, settled, cut, reconnect, user, drops } = await openRecords(app, browser, "/form");
  for (const field of ["search", "text", "extra"]) await page.fill(`#${field}`, field);
  await settled();
  app.edit("pages/form.tsx", "  useFreshData();", '  const [added] = useState("");\n  useFreshData();');
  app.edit("pages/form.tsx", "const [extra,", 'const [other] = useState("");\n  const [extra,');
  app.edit(
    "pages/_layout.tsx",
    "export default function Layout",
    `import { createContext } from "pagewire";
const Theme = createContext("");
function Themed({ children }) {
  const [theme] = useState("dark");
  return <Theme value={theme}>{children}</Theme>;
}
export default (props) => <Themed><Layout {...props} /></Themed>;
function Layout`,
  );
  await app.build();
  await cut();
  await page.click("#send");
  await app.restart();
  await reconnect();
  await shows("#searched", "search");
  expect([await page.inputValue("#text"), await page.inputValue("#extra")]).toEqual(["text", "extra"]);
  expect([user.log(), await drops()]).toEqual([["send text"], 0]);
});

test("text whose state a release has renamed goes back into it", async () => {
  const app = await startApp({ fixture: "records", mode: "build" });
  const { page, shows, cut, reconnect } = await openRecords(app, browser, "/form");
  await page.fill("#search", "kept");
  await shows("#searched", "kept");
  app.write("pages/_layout.tsx", app.read("pages/_layout.tsx").replace(/(?<=[[{])search\b/g, "words"));
  await app.build();
  await cut();
  await app.restart();
  await reconnect();
  await shows("#searched", "kept");
});

test.each([
  ["this version", undefined],
  ["the first release", FIRST_RELEASE],
  ["the second release", SECOND_RELEASE],
])(
  "a new client after %s keeps state and each row's text, and runs no handler",
  async (_, release) => {
    const app = await startApp({
      fixture: "records",
      mode: "build",
      ...(release && { release, files: withoutClasses }),
    });
    const { page, user, shows, settled, drops } = await openRecords(app, browser, "/rows", { user: "ann" });
    const loads = countLoads(page);
    await page.click("#count");
    await page.fill("#search", "layout");
    await page.fill("[data-row=B] textarea", "about B");
    await settled();
    await buildWithNewClient(app);
    user.store({ ids: ["N", "A", "B", "C"] });
    await app.restart();
    await page.waitForFunction(() => window.newClient);
    await waitForConnection(page);
    await expect.poll(() => valuesOf(page, "remark")).toEqual(["", "", "about B", ""]);
    expect(await valuesOf(page, "title")).toEqual(["Title N", "Title A", "Title B", "Title C"]);
    await page.click("#count");
    await shows("#count", "2");
    await shows("#searched", "layout");
    expect([user.log(), await drops(), loads.count]).toEqual([[], 0, 1]);
  },
  120_000,
);

test("a new client carries no text into another account's page, and tells of the click that it has lost", async () => {
  const app = await startApp({ fixture: "records", mode: "build" });
  const { page, user, proxy, cut, logIn, shows, notice, settled } = await openRecords(app, browser, "/account", {
    user: "ann",
  });
  for (const field of ["#draft", "#loose"]) await page.fill(field, "of Ann");
  await settled();
  await cut();
  await page.click("#cancel");
  await buildWithNewClient(app);
  await app.restart();
  await logIn("bob");
  proxy.refuseConnections(false);
  await page.waitForFunction(() => window.newClient);
  await notice().toContain("was interrupted");
  await shows("output", "bob,");
  expect([await page.inputValue("#loose"), user.log()]).toEqual(["", []]);
});

test("a cookie and a redirect arrive although their chunks have gone with the old version", async () => {
  const app = await startApp({ fixture: "records", mode: "build" });
  const { page, user, shows } = await openRecords(app, browser, "/account");
  const old = new URL(await page.$eval("script[src$='/client.js']", ({ src }) => src)).pathname.replace(
    "client.js",
    "",
  );
  await page.route(`**${old}{session,navigation}.js*`, (route) => route.fulfill({ status: 404 }));
  user.store({ release: true });
  await page.click("#order");
  await page.waitForURL("**/thanks");
  await shows("#user", "buyer");
});
