import { setImmediate as nextTurn } from "node:timers/promises";
import { memo, query, registerClass, use, useAsync, useQuery, useState } from "pagewire";
import { describe, expect, test } from "vitest";
import { shareStructure } from "../../src/values/structural-sharing.ts";
import { useRender } from "../support/pages.ts";

const render = useRender();

const text = (page) => page.document.body.textContent;

describe("a change is not hidden", () => {
  test("by an instance that was changed in place, however deep and however private", async () => {
    class Cart {
      #count = 0;
      add = () => this.#count++;
      count = () => this.#count;
    }
    const cart = new Cart();
    const [whole, held] = [query("whole", () => cart), query("held", () => [{ id: 1, cart }])];
    const Count = memo(({ cart }) => cart.count());
    const Page = () => [useQuery(whole).count(), <Count key="c" cart={useQuery(held)[0].cart} />];
    const page = await render(<Page />);
    cart.add();
    await whole.invalidate();
    await held.invalidate();
    await page.settled();
    expect(text(page)).toBe("11");
  });

  class Rounded {
    constructor(readonly amount: number) {}
    toJSON() {
      return 1;
    }
  }
  class Open {
    constructor(readonly amount: number) {}
    toJSON() {
      return Math.round(this.amount);
    }
  }
  class Hidden {
    currency = "EUR";
    #amount: number;
    constructor(amount) {
      this.#amount = amount;
    }
    get amount() {
      return this.#amount;
    }
    toJSON() {
      return this.currency;
    }
  }
  registerClass("Rounded", Rounded, { save: ({ amount }) => amount, restore: (amount) => new Rounded(amount) });

  test.each([Open, Hidden, Rounded])("by the toJSON of %o, in a query or a refresh", async (Price) => {
    let amount = 1.1;
    const price = query("price", () => ({ price: new Price(amount) }));
    const Page = () => useQuery(price).price.amount;
    const page = await render(<Page />);
    amount = 1.2;
    await price.invalidate();
    await page.settled();
    expect([text(page), shareStructure([new Price(1.1)], [new Price(1.2)])[0].amount]).toEqual(["1.2", 1.2]);
  });

  test("and an equal value whose fields can be compared keeps its identity", () => {
    const old = [new Open(1.1), new Rounded(1), new Date(1)];
    expect(shareStructure(old, [new Open(1.1), new Rounded(1), new Date(1)])).toBe(old);
  });
});

test("maxAgeMs brings an open page up to date, for as long as it is open", async () => {
  let reads = 0;
  const aging = query("aging", () => ++reads, { maxAgeMs: 10 });
  const Page = () => Math.min(3, useQuery(aging));
  const page = await render(<Page />);
  await expect.poll(() => text(page)).toBe("3");
  expect(() => query("aging", () => 1, { maxAgeMs: 0 })).toThrow('maxAgeMs of the query "aging" must be above 0');
});

describe("a loop is stopped with an error that names its component and its cause", () => {
  async function errorsOf(Page) {
    const errors = [];
    const page = await render(<Page />, { onError: (error) => errors.push(error.message) });
    await expect.poll(() => page.document.querySelector("h1")?.textContent).toBe("500");
    return errors;
  }

  test.each([
    ["useQuery", (source, argument) => useQuery(source, argument)],
    ["use", (source, argument) => use(source(argument))],
  ])("%s with an argument that is always new", async (_, ask) => {
    let [reads, clock] = [0, 0];
    const since = query("since", () => ++reads);
    const Feed = () => ask(since, new Date(clock++));
    expect(await errorsOf(Feed)).toEqual([
      expect.stringMatching(/<Feed>.* loop: it gives the query "since" other arg/),
    ]);
    expect(reads).toBeLessThan(10);
  });

  let clock = 0;
  test.each([
    ["an object", () => ({}), () => {}],
    ["an object, and a function that sets state", () => ({}), (set) => set([])],
    ["a clock", () => clock, () => clock++],
  ])("useAsync with %s", async (_, dependency, work) => {
    function Panel() {
      const [, set] = useState([]);
      return useAsync(() => nextTurn().then(() => work(set)), [dependency()]).loading;
    }
    expect(await errorsOf(Panel)).toEqual([
      expect.stringMatching(/<Panel>.* loop: a dependency of its useAsync is new/),
    ]);
  });

  test("but not pages that are loaded one after another, or a long chain of queries", async () => {
    const parent = query("parent", (id) => id + 1);
    function Pages() {
      const [cursor, setCursor] = useState(0);
      useAsync(() => nextTurn().then(() => setCursor(Math.min(cursor + 1, 40))), [cursor]);
      let id = 0;
      while (id < 20) id = use(parent(id));
      return `${cursor} ${id}`;
    }
    expect(text(await render(<Pages />))).toBe("40 20");
  });
});
