import { describe, expect, test } from "vitest";
import { simulateApp } from "../support/simulated/app.ts";
import { MEMO, openRecords, userOf } from "./records-app.ts";

describe.each(MEMO)("with memo: $memo", ({ memo }) => {
  test("a release that adds hooks and wraps the layout in providers keeps all other state", async () => {
    const { app, tab, user } = await openRecords("/form", { memo });
    for (const field of ["search", "text", "extra"]) await tab.fill(`#${field}`, field);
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
    await tab.cut();
    await tab.click("#send");
    await app.deploy();
    await tab.reconnect();
    expect([tab.text("#searched"), tab.value("#text"), tab.value("#extra")]).toEqual(["search", "text", "extra"]);
    expect([user.log(), tab.drops]).toEqual([["send text"], []]);
  });

  test("text whose state a release has renamed goes back into it", async () => {
    const { app, tab } = await openRecords("/form", { memo });
    await tab.fill("#search", "kept");
    app.edit("pages/_layout.tsx", /(?<=[[{])search\b/g, "words");
    await tab.cut();
    await app.deploy();
    await tab.reconnect();
    expect(tab.text("#searched")).toBe("kept");
  });

  test("a new client keeps state and each row's text, and runs no handler", async () => {
    const { app, tab, user } = await openRecords("/rows", { memo, user: "ann" });
    const valuesOf = (name) => Array.from(tab.document.querySelectorAll(`[name=${name}]`), ({ value }) => value);
    await tab.click("#count");
    await tab.fill("#search", "layout");
    await tab.fill("[data-row=B] textarea", "about B");
    app.changeClient();
    user.store({ ids: ["N", "A", "B", "C"] });
    await app.deploy();
    await app.clock.until(() => expect(valuesOf("remark")).toEqual(["", "", "about B", ""]));
    expect(valuesOf("title")).toEqual(["Title N", "Title A", "Title B", "Title C"]);
    await tab.click("#count");
    expect(tab.texts("#searched, #count")).toEqual(["layout", "2"]);
    expect([user.log(), tab.drops, tab.pageLoads]).toEqual([[], [], 2]);
  });

  test("a new client carries no text into another account's page, and tells of the click that it has lost", async () => {
    const { app, tab, user, logIn } = await openRecords("/account", { memo, user: "ann" });
    for (const field of ["#draft", "#loose"]) await tab.fill(field, "of Ann");
    await tab.cut();
    await tab.click("#cancel");
    app.changeClient();
    await app.deploy();
    await logIn("bob");
    tab.network.refuseConnections(false);
    await app.clock.until(() => tab.pageLoads === 2 && tab.notice.includes("was interrupted"));
    expect([tab.text("output"), tab.value("#loose"), user.log()]).toEqual(["bob,", "", []]);
  });
});

test("a cookie and a redirect arrive although their chunks have gone with the old version", async () => {
  const app = await simulateApp({ fixture: "records" });
  const user = userOf(app);
  const tab = app.newTab();
  tab.network.lacksChunk = (name) => tab.pageLoads === 1 && ["cookies", "navigation"].includes(name);
  await tab.goto(user.path("/account"));
  await tab.connected();
  user.store({ release: true });
  await tab.click("#order");
  await tab.shows("h1", "Thanks");
  expect([tab.url.pathname, tab.text("#user"), tab.pageLoads]).toEqual(["/thanks", "buyer", 2]);
});

test("servers that never accept the client's version cause no reload loop", async () => {
  const app = await simulateApp({ fixture: "recovery" });
  app.changeClient();
  const other = await app.startAnother();
  const tab = app.newTab();
  // Every page comes from one release, and every socket reaches the other.
  tab.network.socketTarget = other;
  await tab.goto("/counter");
  await app.clock.pass(25_000);
  expect(tab.network.sockets.length).toBeGreaterThan(5);
  expect(tab.pageLoads).toBe(2);
});
