import { expect } from "vitest";
import { type SimulatedApp, simulateApp } from "../support/simulated/app.ts";

/** Tests take turns in these, as `describe.each(MEMO)`. */
export const MEMO = [{ memo: false }, { memo: true }];

/** The part of a fixture's database that the pages under `?id=user` use. */
export function userOf(app: SimulatedApp, id = "user") {
  return {
    path: (path = "/") => `${path}?id=${id}`,
    store: (data: object) => app.disk.set(`${id}.json`, JSON.stringify(data)),
    log: () => app.disk.get(`${id}.log`)?.trim().split("\n") ?? [],
  };
}

type Options = { memo: boolean; user?: string; stored?: object };

/** Opens a page of the records fixture, on a server of its own. */
export async function openRecords(path: string, { memo, user: name, stored }: Options) {
  const app = await simulateApp({ fixture: "records", memo });
  const user = userOf(app);
  const browser = app.newBrowser();
  const logIn = (who) => app.fetchAs(browser, `/login?user=${who}`, { method: "POST" });
  if (stored) user.store(stored);
  if (name) await logIn(name);
  const tab = await app.open(user.path(path), browser);
  return {
    app,
    tab,
    user,
    logIn,
    /** Lets time pass until the log is this. */
    logged: (...lines: string[]) => app.clock.until(() => expect(user.log()).toEqual(lines)),
    /** Another user writes, and the page's view hears of it. */
    async change(data: object) {
      user.store(data);
      await app.fetch(user.path("/changed"), { method: "POST" });
    },
  };
}
