import { expect, onTestFinished } from "vitest";
import { pages } from "../package/manual.ts";
import { useApp } from "../support/app.ts";

/** The recipes, as the manual gives them. Its `_app.ts` is one of three that the fixture can run with. */
const recipes = Object.fromEntries(
  pages
    .find(({ path }) => path === "docs/around.md")
    .blocks.map(({ code }) => [/^\/\/ (\S+)/.exec(code)[1], code])
    .map(([name, code]) =>
      name.includes("_app") ? ["documented-app.ts", code.replaceAll("../", "./")] : [name, code],
    ),
);

export const useTenantsApp = () => useApp({ fixture: "tenants", files: recipes, mode: "build" });

export async function anotherServer(app, env) {
  const server = await app.startAnother(env);
  onTestFinished(() => server.process.close());
  return server;
}

const sharedServers = new WeakMap();

/** The server with this `around` that a file's tests share, with its log and its spans emptied. */
export async function serverWithAround(app, AROUND) {
  if (!sharedServers.has(app)) sharedServers.set(app, { documented: app });
  const servers = sharedServers.get(app);
  servers[AROUND] ??= await app.startAnother({ AROUND });
  expect((await fetch(servers[AROUND].url("/probe"), { method: "DELETE" })).status).toBe(200);
  return servers[AROUND];
}

export const probe = async (server) => (await fetch(server.url("/probe"))).json();

export const logOf = async (server, part = "") => (await probe(server)).log.filter((line) => line.includes(part));

export const loginUrl = (server, values) => server.url(`/login?${new URLSearchParams(values)}`);

/** The `Cookie` header of a session with these values. */
export async function sessionWith(server, values) {
  return (await fetch(loginUrl(server, values))).headers.getSetCookie()[0].split(";")[0];
}

export const hears = (wire, text) => expect.poll(() => wire.text).toContain(text);

/** Posts the first form of a page's HTML, as a browser without scripts does. */
export function postForm(url, html, cookie, fields = {}) {
  const id = /name="pagewire-form" value="([^"]*)"/.exec(html)[1];
  const body = new URLSearchParams({ "pagewire-form": id, ...fields });
  return fetch(url, { method: "POST", body, headers: { cookie } });
}
