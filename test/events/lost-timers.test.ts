import { expect, test } from "vitest";
import { simulateApp } from "../support/simulated/app.ts";

const page = (handler) => `
import { useEffect, useRef, useState } from "pagewire";
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export default function Page() {
  const [count, setCount] = useState(0);
  const timer = useRef();
  useEffect(() => { if (count < 0) setTimeout(() => {}, 2000); }, [count]);
  return <button onClick={async () => { setCount(count + 1); ${handler} }}>{count}</button>;
}`;

const AUTOSAVE = "timer.current = setTimeout(() => sleep(3000), 2000);";

test.each([
  ["a timer that waits", AUTOSAVE, 1000, true],
  ["a timer whose work is under way", AUTOSAVE, 4500, true],
  ["a timer that was set after an await", `await sleep(100); ${AUTOSAVE}`, 1000, true],
  ["a timer whose work has ended", AUTOSAVE, 7000, false],
  ["a timer that was cleared", `${AUTOSAVE} clearTimeout(timer.current);`, 4000, false],
  ["a timer that its handler has awaited", "await sleep(100);", 110, false],
  ["an effect's timer, which starts again", "setCount(-1);", 1000, false],
])("a crash beside %s tells the user only if work is lost", async (_, handler, waitMs, isLost) => {
  const app = await simulateApp({ files: { "pages/index.tsx": page(handler) } });
  const tab = await app.open("/");
  await tab.click("button");
  await app.clock.pass(waitMs);
  await app.crash();
  await app.clock.pass(1500);
  await tab.connected();
  expect([tab.text("button") !== "0", /interrupted/.test(tab.notice)]).toEqual([true, isLost]);
});
