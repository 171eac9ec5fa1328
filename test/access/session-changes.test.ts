import { describe, expect, test } from "vitest";
import { FIRST_HOLE, getPage, openWire } from "../support/wire.ts";
import {
  anotherServer,
  hears,
  logOf,
  postForm,
  probe,
  serverWithAround,
  sessionWith,
  useTenantsApp,
} from "./tenants-app.ts";

const app = useTenantsApp();

const ANN = { userId: "ann", tenantId: "acme" };
const [NOW, LATER, LOG_OUT] = [FIRST_HOLE, FIRST_HOLE + 1, FIRST_HOLE + 2];

/** Each line of the log has the session's tenant first, and that of the scope last. */
const strays = async (server) => (await logOf(server)).filter((line) => !/^(\S+) \S+ \1$/.test(line));

describe.each(["documented", "slow", "optional"])("with the %s around", (AROUND) => {
  test("what follows a middleware or a load that has changed the session runs in the new tenant's scope", async () => {
    const server = await serverWithAround(app, AROUND);
    const ann = () => sessionWith(server, ANN);
    await hears(await openWire(server.url("/library"), `${await ann()}; member=bob`), "found 0 in of-bob");
    await hears(await openWire(server.url("/library"), "member=cy"), "found 0 in of-cy");
    await hears(await openWire(server.url("/library?tenant=bolt"), `${await ann()}; member=ann`), "found 0 in bolt");
    await getPage(server.url("/library"), await ann());
    await getPage(server.url("/library?missing"), `${await ann()}; member=ann`);
    expect(await logOf(server, " load")).toEqual(
      ["of-bob", "of-cy", "bolt", "none", "acme"].map((tenant) => `${tenant} load ${tenant}`),
    );
    expect(await strays(server)).toEqual([]);
  });

  test("so does what follows a handler, in each of the user's tabs and after a plain POST", async () => {
    const server = await serverWithAround(app, AROUND);
    for (const button of [NOW, LATER]) {
      const cookie = await sessionWith(server, ANN);
      const [wire, other] = [
        await openWire(server.url("/switch"), cookie),
        await openWire(server.url("/switch"), cookie),
      ];
      wire.event(button);
      await hears(wire, "found 1 in bolt");
      await hears(other, "for bolt");
    }
    const cookie = await sessionWith(server, ANN);
    const posted = await postForm(server.url("/switch"), (await getPage(server.url("/switch"), cookie)).html, cookie);
    expect(await posted.text()).toContain("for bolt");

    const wire = await openWire(server.url("/switch"), await sessionWith(server, ANN));
    wire.event(LOG_OUT);
    await hears(wire, "for none");
    expect(await strays(server)).toEqual([]);
  });
});

test("around runs again only for a value that it has read, and its traces stay joined", async () => {
  const server = await serverWithAround(app, "documented");
  await getPage(server.url("/library"), "member=cy");
  await getPage(
    server.url("/library"),
    `${await sessionWith(server, { userId: "dan", tenantId: "of-eve" })}; member=eve`,
  );
  const spans = (await probe(server)).spans.filter(({ name }) => name === "request GET /library");
  expect(spans.map(({ parent }) => parent)).toEqual([spans[1].id, undefined, undefined]);

  const wire = await openWire(server.url("/switch"), await sessionWith(server, ANN));
  wire.event(LOG_OUT);
  await hears(wire, "for none");
  const traces = (await probe(server)).spans.filter(({ name }) => /^(?:event|navigation) /.test(name));
  expect(new Set(traces.map(({ trace }) => trace)).size).toBe(1);
});

test("if around fails for the new session, the page runs in no scope", async () => {
  const server = await serverWithAround(app, "slow");
  const wire = await openWire(server.url("/switch"), await sessionWith(server, { ...ANN, refuses: "navigation" }));
  wire.event(NOW);
  await hears(wire, "found 1 in undefined");
  expect(await logOf(server, "bolt useAsync")).toEqual(["bolt useAsync none"]);
});

test("the last account's page runs in no scope until the next one's has loaded", async () => {
  const wire = await openWire(app.url("/handover"), await sessionWith(app, ANN));
  wire.event(FIRST_HOLE);
  await hears(wire, "page of bob");
  expect(await logOf(app, "saves")).toEqual(["ann saves acme", "ann saves none", "bob saves bolt"]);
});

test("the manual's key drops a page's state when its user switches organisation", async () => {
  const wire = await openWire(app.url("/app"), await sessionWith(app, ANN));
  wire.event(NOW + 2);
  await hears(wire, "found 0 in bolt");
});

describe("a form without scripts", () => {
  const formFor = async (cookie) => (await fetch(app.url("/note"), { headers: { cookie } })).text();
  const post = (html, cookie, text) => postForm(app.url("/note"), html, cookie, { text });

  test.each([{ userId: "bob" }, { cart: "1" }])("that Ann has opened is refused for %o", async (values) => {
    const html = await formFor(await sessionWith(app, ANN));
    const answer = await post(html, await sessionWith(app, values), "secret");
    const shown = await answer.text();
    expect([answer.status, await logOf(app, "secret")]).toEqual([409, []]);
    expect(shown).toContain("no longer logged in");
    expect(shown).not.toContain("secret");
  });

  test("posts for the same account in a later session, and goes on from its state", async () => {
    const html = await formFor(await sessionWith(app, ANN));
    const cookie = await sessionWith(app, ANN);
    const first = await (await post(html, cookie, "one")).text();
    expect(await (await post(first, cookie, "two")).text()).toContain("saved 2");
    expect((await post(first, await sessionWith(app, { userId: "bob" }), "three")).status).toBe(409);
  });

  test("posts for anyone if it names no account, as a visitor's or an earlier release's does", async () => {
    const html = await formFor(await sessionWith(app, { cart: "1" }));
    expect(html).toMatch(/name="pagewire-form" value="\w+"/);
    expect(await (await post(html, await sessionWith(app, ANN), "mine")).text()).toContain("saved 1");
  });

  test("posts after the secret has been rotated", async () => {
    const secrets = { PAGEWIRE_SECRET: "b".repeat(44), PAGEWIRE_OLD_SECRETS: app.env.PAGEWIRE_SECRET };
    const after = await anotherServer(app, { AROUND: "optional", ...secrets });
    const cookie = await sessionWith(app, ANN);
    const html = await formFor(cookie);
    expect((await postForm(after.url("/note"), html, cookie)).status).toBe(200);
  });
});
