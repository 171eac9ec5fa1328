import { describe, expect, test } from "vitest";
import { modes, useApp } from "../support/app.ts";

/** Each is a page's content, where `busy` and `word` are results of `during`. */
const WRONG = {
  ternary: '{busy ? "a" : "b"}',
  and: '{busy && "a"}',
  or: '{act.during("", "x") || "a"}',
  nullish: '{act.during(null, "x") ?? "a"}',
  not: "<i hidden={!busy} />",
  equal: '{word === "on" ? 1 : 2}',
  template: "<i class={`a $" + "{word}`} />",
  sum: '{word + "!"}',
  length: "{word.length}",
  json: "{JSON.stringify({ word })}",
  prop: "<Inner state={{ busy }} />",
  classes: "<i class={cx({ busy })} />",
  element: '{act.during(<b />, "x")}',
};
const RIGHT = '<i>{word ? word : "none"}{word ?? "none"}{act.during(0, "") || "empty"}{busy == null}</i>';

const pageWith = (content) => `import { useAction } from "pagewire";
import { label } from "../label.ts";
const cx = (classes) => Object.entries(classes).flatMap(([name, isOn]) => Array(+new Boolean(isOn)).fill(name)).join()
function Inner({ state }) {
  let text = "idle"
  state.busy && (text = "busy")
  return text
}
export default function Page() {
  const act = useAction(() => {});
  const [busy, word] = [act.during(true, false), act.during("on", "off")];
  return <p>${content}</p>;
}`;

const contents = { ...WRONG, right: RIGHT, helper: "{label(busy)}" };
const files = {
  "label.ts": 'export const label = (busy: boolean) => (busy ? "a" : "b");',
  ...Object.fromEntries(Object.entries(contents).map(([name, content]) => [`pages/${name}.tsx`, pageWith(content)])),
};

describe.each(modes)("in %s", (mode) => {
  const app = useApp({ files, mode });

  test.each([...Object.keys(WRONG), ...(mode === "dev" ? ["helper"] : [])])(
    "%s is an error that names during()",
    async (name) => {
      const from = app.output.length;
      expect((await fetch(app.url(`/${name}`))).status).toBe(500);
      await app.waitForOutput("during()", { from });
    },
  );

  test("a test that both values pass alike is no fault", async () => {
    const html = await (await fetch(app.url("/right"))).text();
    expect(/<i[ >].*?<\/i>/.exec(html)[0].replace(/<[^>]*>/g, "")).toBe("offoffempty");
  });
});
