import { expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";

// A write to a frozen object throws, so these pages work only if Pagewire writes to nothing that it is given.
const files = {
  "frozen.ts": `export function frozen(value) {
    for (const inner of Object.values(value)) if (typeof inner === "object" && inner) frozen(inner);
    return Object.freeze(value);
  }`,
  "pages/_app.ts": `import { frozen } from "../frozen.ts";
    export default frozen({ settings: { parkMs: 9000 } });`,
  "pages/index.tsx": `import { channel, createElement, on, shared, useChannel, useList, usePresence, useShared, useState, useUpload, useView } from "pagewire";
    import { Tabs } from "pagewire/ui";
    import { frozen } from "../frozen.ts";
    const rows = frozen([{ id: 1, tags: ["a"] }, { id: 2, tags: [] }]);
    const tally = shared("tally", frozen({ votes: [] }));
    const news = channel("news");
    export const load = () => frozen({ rows });
    export default function Page({ data }) {
      const list = useList(data.rows, frozen({ key: (row) => row.id }));
      const [value, update] = useShared(tally);
      const [heard, setHeard] = useState(rows);
      const people = usePresence("here", frozen({ name: "Ann" }));
      const { session } = useView();
      useUpload(frozen({ accept: [".png"] }));
      useChannel(news, setHeard);
      function change() {
        list.move(1);
        list.append(frozen({ id: 3 }));
        update((now) => { now.votes.push(1); return now; });
        session.set("rows", rows);
        news.publish(frozen([1, 2, 3]));
      }
      return (
        <main style={frozen({ marginTop: 1 })} {...frozen({ title: "all" })}>
          <button onClick={on(frozen({ lock: true }), change)}>Change</button>
          <select multiple value={frozen(["a"])} onChange={() => {}}><option>a</option></select>
          {createElement("p", frozen({ class: "x" }), frozen(["a", "b"]))}
          <Tabs tabs={frozen([{ id: "a", label: "A", content: "a" }])} />
          <output>{[[...list].map(({ id }) => id).join(""), value.votes.length, heard.length, people.length].join()}</output>
        </main>
      );
    }`,
  "pages/cached/_middleware.ts": `let cached;
    export default async function remember({ session, url }, next) {
      cached ??= await next();
      if (url.search) session.set("user", "ann");
      return cached;
    }`,
  "pages/cached/index.tsx": `export const mode = "static";
    export default () => <p>For all</p>;`,
};

const app = useApp({ files, mode: "build" });
const browser = useBrowser();

test("every feature works with frozen arguments", async () => {
  const page = await browser.open(app.url("/"));
  await page.click("text=Change");
  await expect.poll(() => page.textContent("output")).toBe("213,1,3,1");
});

test("one visitor's cookie is not added to a response that middleware keeps for all", async () => {
  const cookies = [];
  for (const path of ["/cached?login", "/cached"])
    cookies.push((await fetch(app.url(path))).headers.getSetCookie().length);
  expect(cookies).toEqual([1, 0]);
});
