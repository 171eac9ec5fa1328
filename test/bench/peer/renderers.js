// React's and Svelte's server rendering of the orders page, behind `node:http`.
import { createServer } from "node:http";
import { createElement as h } from "react";
import { renderToString } from "react-dom/server";
import { compile } from "svelte/compiler";
import { render } from "svelte/server";
import { db } from "../app/orders.js";

const TONES = { open: "info", paid: "success", late: "danger" };
const PATH = "M3 4h10l-1 10H4zM6 2h4";

const Badge = ({ tone, children }) => h("span", { className: `badge ${tone}` }, children);
const Button = ({ variant, ...rest }) => h("button", { type: "button", className: `button ${variant}`, ...rest });
const TrashIcon = () =>
  h("svg", { viewBox: "0 0 16 16", width: 16, height: 16, "aria-hidden": true }, h("path", { d: PATH }));

function Row({ order, selected, onSelect, onRemove }) {
  const cells = [
    order.id,
    order.label,
    (order.cents / 100).toFixed(2),
    h(Badge, { tone: TONES[order.state] }, order.state),
    h(Button, { variant: "ghost", "aria-label": "Remove", onClick: () => onRemove(order.id) }, h(TrashIcon)),
  ];
  return h(
    "tr",
    { onClick: onSelect, className: selected ? "selected" : undefined },
    ...cells.map((cell) => h("td", null, cell)),
  );
}

function Orders({ data }) {
  const rows = data.map((order) =>
    h(Row, { key: order.id, order, selected: false, onSelect: () => {}, onRemove: () => {} }),
  );
  return h("main", null, h("table", null, h("tbody", null, rows)));
}

/** A component as a module's URL, by which the next can import it. */
function svelte(props, markup, imports = {}) {
  const lines = Object.entries(imports).map(([name, url]) => `import ${name} from "${url}";`);
  const { js } = compile(`<script>${lines.join("")} let { ${props} } = $props();</script>${markup}`, {
    generate: "server",
  });
  const code = js.code.replace(/'(svelte\/[^']+)'/g, (_, name) => `"${import.meta.resolve(name)}"`);
  return `data:text/javascript;base64,${btoa(code)}`;
}

const svelteRow = svelte(
  "order, selected, onSelect, onRemove, tones",
  `<tr onclick={onSelect} class:selected><td>{order.id}</td><td>{order.label}</td><td>{(order.cents / 100).toFixed(2)}</td><td><Badge
    tone={tones[order.state]}>{order.state}</Badge></td><td><Button variant="ghost" aria-label="Remove"
    onclick={() => onRemove(order.id)}><TrashIcon /></Button></td></tr>`,
  {
    Badge: svelte("tone, children", '<span class="badge {tone}">{@render children()}</span>'),
    Button: svelte(
      "variant, children, ...rest",
      '<button type="button" class="button {variant}" {...rest}>{@render children()}</button>',
    ),
    TrashIcon: svelte(
      "",
      `<svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true"><path d="${PATH}" /></svg>`,
    ),
  },
);
const { default: SvelteOrders } = await import(
  svelte(
    "data, tones",
    "<main><table><tbody>{#each data as order (order.id)}<Row {order} {tones} onSelect={() => {}} onRemove={() => {}} />{/each}</tbody></table></main>",
    { Row: svelteRow },
  )
);

createServer(async ({ url }, response) => {
  const data = await db.read("page", 1000);
  const html =
    url === "/react"
      ? renderToString(h(Orders, { data }))
      : render(SvelteOrders, { props: { data, tones: TONES } }).body;
  response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(html);
}).listen(process.env.PORT, "127.0.0.1");
