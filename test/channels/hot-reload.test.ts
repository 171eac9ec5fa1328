import { expect, test } from "vitest";
import { startApp } from "../support/app.ts";

const ENDPOINT = `import { channel } from "pagewire";
const asked = channel("asked");
asked.subscribe(() => globalThis.answers.push("first"));
export async function GET() {
  globalThis.answers = [];
  await asked.publish(1);
  return new Response(globalThis.answers.join());
}`;

test("a hot reload ends the subscriptions that the old module made", async () => {
  const app = await startApp({ mode: "dev", files: { "pages/ask.ts": ENDPOINT } });
  const ask = async () => (await fetch(app.url("/ask"))).text();
  expect(await ask()).toBe("first");
  app.edit("pages/ask.ts", '"first"', '"second"');
  await expect.poll(ask).toContain("second");
  expect(await ask()).toBe("second");
});
