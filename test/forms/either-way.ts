import { simulateApp } from "../support/simulated/app.ts";

/** A form has to behave alike in all of these. Without scripts, each submit is a plain post. */
export const WAYS = [true, false].flatMap((scripts) => [true, false].map((memo) => ({ scripts, memo })));

/** Longer than any check or `onSubmit` of the tests' forms. */
const ANSWER_MS = 2000;

export async function openForm({ scripts, memo }, source, path = "/") {
  const app = await simulateApp({ ...source, memo });
  const tab = await app.open(path, app.newBrowser({ scripts }));
  return {
    app,
    tab,
    errors: () => tab.texts("[role=alert]").filter(Boolean),
    async send() {
      await tab.click("[type=submit]");
      await app.clock.pass(ANSWER_MS);
    },
  };
}
