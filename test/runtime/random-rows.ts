import { randomness } from "./random-trees.ts";

const VALUES = ["", "x", "y z", `"'<&>`, "é😀", 0, 3, -1.5, null, undefined, true, false];

const ATTRIBUTES = [
  'id="fixed"',
  "title={a}",
  'class={"row " + String(b)}',
  "hidden={b}",
  "style={{ order: a === 3 ? 1 : undefined }}",
  "onClick={() => act(a)}",
  "onDoubleClick={(event) => onPick?.(b, event.type)}",
  "onKeyDown={b ? onPick : undefined}",
  "onKeyUp={on({ stop: true }, () => act(b))}",
  "{...rest}",
  "{...(a ? { lang: b } : { dir: a })}",
];

const LEAVES = [
  "text",
  "{a}",
  "{b}",
  "{children}",
  "{children}",
  "<br />",
  "<input value={a} onInput={() => act(b)} />",
  '<input type="checkbox" checked={!!b} />',
  '<a href={a && "javascript:" + String(b)}>link</a>',
  "<img {...rest} alt={a} />",
];

/** What no fold can stand for, or only until a value changes. */
const RARE_LEAVES = [
  "{SHARED}",
  "<Stateful />",
  "<Memoized a={a} />",
  "<Reader a={a} />",
  "<Waiter a={a} />",
  "<Thrower a={a} b={b} />",
  "{[a, b].map((each, index) => <Plain key={index} a={each} />)}",
  "{a === 3 && <Plain key={b} />}",
  "<textarea value={a} />",
];

const FIXED_COMPONENTS = `
  const Theme = createContext(0);
  const Plain = ({ a }) => (called("Plain"), <i>{a}</i>);
  const Memoized = memo(Plain);
  const SHARED = <Plain a="shared" />;
  const Reader = ({ a }) => (called("Reader"), <u>{a === "x" ? use(Theme) : a}</u>);
  const Waiter = ({ a }) => (called("Waiter"), <s>{a === 0 ? use(data) : a}</s>);
  const Thrower = ({ a, b }) => {
    called("Thrower");
    if (a === true && b) throw new Error("thrown");
    return <q />;
  };
  function Stateful() {
    called("Stateful");
    const [count, setCount] = useState(0);
    return <button onClick={() => setCount(count + 1)}><Plain a={count} /></button>;
  }`;

const COMPONENTS = 5;

/** Seeded pages of rows that are made of small components, and edits to their data. */
export function randomRows(seed) {
  const { below } = randomness(seed * 7919);
  const pick = (items) => items[below(items.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make).join("");

  function child(depth, level) {
    const choice = below(depth > 0 ? 20 : 8);
    if (choice < 7) return pick(LEAVES);
    if (choice === 7) return below(3) ? pick(LEAVES) : pick(RARE_LEAVES);
    if (choice < 10)
      return `{${pick(["a", "b"])} ? ${markup(depth - 1, level)} : ${pick(["a", markup(depth - 1, level)])}}`;
    return markup(depth - 1, level, below(3) > 0);
  }

  function markup(depth, level, isCall = below(3) === 0, key = "") {
    const children = some(3, () => child(depth, level));
    if (isCall && level > 0) {
      const name = `C${below(level)}`;
      const props = ["a={b}", "b={a}", "onPick={(value) => act(value, a)}", "data-x={b}"].filter(() => below(3));
      return `<${name} ${key} ${props.join(" ")}>${key && below(3) ? "" : children}</${name}>`;
    }
    if (!key && below(8) === 0) return `<>${children}</>`;
    const tag = pick(["div", "span", "section"]);
    return `<${tag} ${key} ${ATTRIBUTES.filter(() => below(6) === 0).join(" ")}>${children}</${tag}>`;
  }

  const parameters = "{ a, b, onPick, children, ...rest }";
  const components = Array.from(
    { length: COMPONENTS },
    (_, level) => `const C${level} = (${parameters}) => (called("C${level}"), ${below(12) ? markup(2, level) : "a"});`,
  );
  const row = markup(2, COMPONENTS, below(3) > 0, below(6) ? "key={id}" : "");
  const source = `${FIXED_COMPONENTS}
    ${components.join("\n")}
    const row = ({ id, a, b, onPick, children, rest }) => ${row};
    const result = (rows, theme) => (
      <Theme value={theme}>
        <ErrorBoundary key={theme} fallback={() => "failed"}><main>{rows.map(row)}</main></ErrorBoundary>
      </Theme>
    );`;

  let lastId = 0;
  const newRow = () => ({ id: ++lastId, a: pick(VALUES), b: pick(VALUES) });

  function edit(old) {
    const rows = old.map((each) => (below(4) ? each : { ...each, [pick(["a", "b"])]: pick(VALUES) }));
    for (let edits = below(3); edits--; ) {
      const taken = below(2) ? rows.splice(below(rows.length), 1) : [newRow()];
      if (below(4)) rows.splice(below(rows.length + 1), 0, ...taken);
    }
    return rows;
  }

  return { source, rows: Array.from({ length: 6 }, newRow), edit, below };
}
