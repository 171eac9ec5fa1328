import assert from "node:assert/strict";
import { test } from "node:test";
import { createElement, useState } from "pagewire";
import { render } from "pagewire/testing";

function Counter() {
  const [count, setCount] = useState(0);
  return createElement("button", { onClick: () => setCount(count + 1) }, count);
}

test("counts", async () => {
  const page = await render(createElement(Counter));
  await page.click("button");
  assert.equal(page.document.body.textContent, "1");
});
