import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import {
  createContext,
  Head,
  memo,
  query,
  renderToString,
  Suspense,
  use,
  useEffect,
  useQuery,
  useState,
} from "pagewire";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { Snapshot } from "../../src/queries/snapshot.ts";
import { shareStructure } from "../../src/values/structural-sharing.ts";
import { useRender } from "../support/pages.ts";

const render = useRender();
// Or a slow machine would find a result old enough to read again.
beforeAll(() => void vi.useFakeTimers({ toFake: ["performance"] }));

const text = (page) => page.document.body.textContent;
const Show = ({ source, args = [] }) => JSON.stringify(useQuery(source, ...args));

function later() {
  let resolve: (value?: unknown) => void;
  const promise = new Promise((own) => {
    resolve = own;
  });
  return Object.assign(promise, { resolve });
}

test("viewers with equal arguments share one read, for as long as one of them is there", async () => {
  const reads = [];
  const rows = query("shared", (board, filter) => reads.push(board + (filter?.a ?? "")));
  const open = (...args) => render(<Show source={rows} args={args} />);
  const pages = [await open("x", { a: 1, b: new Date(0) }), await open("x", { b: new Date(0), a: 1, c: undefined })];
  await open("y");
  await open("y", undefined);
  await Promise.all([rows.invalidate("x"), rows.invalidate("x"), rows.invalidate("z")]);
  await pages[0].settled();
  expect([reads, pages.map(text)]).toEqual([
    ["x1", "y", "x1"],
    ["3", "3"],
  ]);
  for (const page of pages) await page.close();
  await nextTurn();
  await rows.invalidate();
  expect(await rows("y")).toBe(5);
  expect(reads.slice(3)).toEqual(["y", "y"]);
});

test("a write during a read is not missed, and its invalidation waits for it", async () => {
  let [stored, reads, gate] = [0, 0, undefined];
  const count = query("count", async () => {
    const seen = stored;
    reads++;
    await gate;
    return seen;
  });
  const page = await render(<Show source={count} />);
  gate = later();
  void count.invalidate();
  await expect.poll(() => reads).toBe(2);
  const burst = Array.from({ length: 50 }, () => stored++ > -1 && count.invalidate());
  gate.resolve();
  await burst[0];
  await page.settled();
  expect([text(page), reads]).toEqual(["50", 3]);
});

test("unchanged rows keep their identity wherever they move, and the app's own objects stay its own", async () => {
  const store = [1, 2, 3].map((id) => ({ id, label: `r${id}`, at: new Date(id), tags: [{ name: "t" }] }));
  const rows = query("rows", () => store);
  const rendered = [];
  const Row = memo(({ row }) => rendered.push(row.id) && row.label);
  const List = () => useQuery(rows).map((row) => <Row key={row.id} row={row} />);
  const page = await render(<List />);
  store[1].label = "new";
  store.unshift({ id: 4, label: "r4" });
  await rows.invalidate();
  await page.settled();
  expect([text(page), rendered]).toEqual(["r4r1newr3", [1, 2, 3, 4, 2]]);
});

test("sharing parts never changes a value, in a query or a refresh", () => {
  const values = fc.anything({
    withDate: true,
    withMap: true,
    withSet: true,
    key: fc.constantFrom("id", "a", "__proto__"),
  });
  fc.assert(
    fc.property(values, values, (old, next) => {
      const copies = structuredClone([old, next]);
      const first = new Snapshot(old, undefined);
      expect([new Snapshot(next, first).value, shareStructure(old, next), old, next]).toEqual([next, next, ...copies]);
    }),
    { seed: 1, numRuns: 500 },
  );
  const live = { id: 1 };
  const old = { rows: [{ id: 1 }, { id: 2 }], same: [live] };
  const next = shareStructure(old, { rows: [{ id: 0 }, { id: 2 }], same: [live] });
  expect([next.rows[1] === old.rows[1], next.same === old.same]).toEqual([true, false]);
});

describe("nothing passes between users", () => {
  test("a result cannot be changed unnoticed", async () => {
    class Money {
      cents = 1;
    }
    const data = query("frozen", () => ({ list: [2, 1], at: new Date(0), map: new Map(), price: new Money() }));
    const errors = [];
    let value: Awaited<ReturnType<typeof data>>;
    function Page() {
      const [, setCount] = useState(0);
      value = useQuery(data);
      return <button onClick={() => setCount(value.price.cents++)}>{value.price.cents}</button>;
    }
    const page = await render(<Page />, { onError: (error) => errors.push(error.message) });
    for (const change of [() => value.list.sort(), () => value.at.setHours(1), () => value.map.set(1, 1)]) {
      expect(change).toThrow(TypeError);
    }
    await page.click("button");
    await expect.poll(() => errors).toEqual([expect.stringContaining('A Money in the result of the query "frozen"')]);
    await expect.poll(() => text(page)).toBe("1");
  });

  test("a read gets a copy of its arguments, and not its caller's context", async () => {
    const user = new AsyncLocalStorage();
    const who = query("who", (filter) => [user.getStore() ?? "nobody", filter.ids.pop()]);
    const filter = { ids: [1] };
    const page = await user.run("ada", () => render(<Show source={who} args={[filter]} />));
    await user.run("ada", () => who.invalidate());
    expect([text(page), await user.run("ada", () => who(filter)), filter]).toEqual([
      '["nobody",1]',
      ["nobody", 1],
      { ids: [1] },
    ]);
    await expect(who({ ids: [() => "ada"] })).rejects.toThrow(
      'query "who" must be plain data, and they hold a function',
    );
    expect(() => renderToString(<Show source={() => 1} />)).toThrow("takes what query");
    const Inline = () => useQuery(query("inline", () => 1));
    expect(() => renderToString(<Inline />)).toThrow("Declare it at the top of a module");
  });
});

describe("use", () => {
  test("reads a context in a condition, a query, and a promise that the render has made", async () => {
    const Theme = createContext("none");
    let stored = "q1";
    const word = query("word", () => stored);
    const Title = () => <title>{useQuery(word)}</title>;
    const Inner = memo(() => [use(Theme), use(word()), use(nextTurn().then(() => "p"))].join());
    function Page() {
      const [theme, setTheme] = useState("light");
      return (
        <Theme value={theme}>
          <Head>
            <Title />
          </Head>
          <button onClick={() => setTheme("dark")}>
            <Inner />
          </button>
        </Theme>
      );
    }
    const page = await render(<Page />);
    expect([text(page), page.document.title]).toEqual(["light,q1,p", "q1"]);
    stored = "q2";
    await word.invalidate();
    await page.click("button");
    expect([text(page), page.document.title]).toEqual(["dark,q2,p", "q2"]);
  });

  test("content waits as a whole, its effects too, and a new key brings the fallback back", async () => {
    const gates = { a: later(), b: later(), c: later() };
    const log = [];
    function Part({ name }) {
      useEffect(() => void log.push(name), []);
      return name in gates ? use(gates[name]) : name;
    }
    let setKey: (key: string) => void;
    function Page() {
      const [key, set] = useState("");
      setKey = set;
      return (
        <Suspense fallback="outer">
          {key && (
            <div key={key}>
              <Part name="plain" />
              <Part name={key} />
              <Suspense fallback="inner">
                <Part name="b" />
              </Suspense>
            </div>
          )}
        </Suspense>
      );
    }
    const page = await render(<Page />);
    const steps = [
      [() => setKey("a"), "outer", ""],
      [() => gates.a.resolve("A"), "plainAinner", "plain,a"],
      [() => gates.b.resolve("B"), "plainAB", "b"],
      [() => setKey("c"), "outer", ""],
      [() => gates.c.resolve("C"), "plainCB", "plain,c,b"],
    ];
    for (const [step, shown, effects] of steps) {
      step();
      await expect.poll(() => text(page)).toBe(shown);
      expect(log.splice(0).join()).toBe(effects);
    }
  });

  test("renderToString gives a fallback, and says that it cannot wait", () => {
    const Slow = () => use(later());
    const guarded = (
      <Suspense fallback="soon">
        <Slow />
      </Suspense>
    );
    expect(renderToString(guarded)).toBe("soon");
    expect(() => renderToString(<Slow />)).toThrow(/<Slow>.* waits for data/);
  });
});
