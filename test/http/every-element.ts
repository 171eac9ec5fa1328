import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repository } from "../support/app-folder.ts";

const compilers = join(repository, "node_modules/@typescript");
const domTypes = readFileSync(join(compilers, readdirSync(compilers)[0], "lib/lib.dom.d.ts"), "utf8");

/** The tags that TypeScript's DOM types know. */
function tagsOf(map) {
  const body = domTypes.split(`interface ${map}TagNameMap {`)[1].split("}")[0];
  return Array.from(body.matchAll(/"([\w-]+)":/g), (match) => match[1]);
}

export const htmlTags = tagsOf("HTMLElement").filter((tag) => !["html", "head", "body"].includes(tag));
export const obsoleteTags = tagsOf("HTMLElementDeprecated");
export const voidTags = "area base br col embed hr img input link meta source track wbr".split(" ");

const AROUND = {
  table: "caption colgroup thead tbody tfoot",
  "table colgroup": "col",
  "table tbody": "tr",
  "table tbody tr": "td th",
};
const WITHOUT_TEXT = "table colgroup thead tbody tfoot tr".split(" ");

function wrap(path, inside) {
  return path.reduceRight((inner, tag) => `<${tag}>${inner}</${tag}>`, inside);
}

/** Each element as a template's root, inside a template, and built at run time. */
function uses(tag, path) {
  const content = WITHOUT_TEXT.includes(tag) ? "" : tag === "script" ? '{"// " + text.trim()}' : "{text}";
  const write = (props) => (voidTags.includes(tag) ? `<${tag} ${props} />` : `<${tag} ${props}>${content}</${tag}>`);
  const own = 'class="a" lang={text}';
  return [`{true && ${write(own)}}`, write(own), write("{...{ lang: text }}")].map((each) => wrap(path, each));
}

const cases = [
  ...htmlTags.flatMap((tag) => {
    const path = Object.keys(AROUND).find((key) => AROUND[key].split(" ").includes(tag));
    return uses(tag, path?.split(" ") ?? []);
  }),
  ...tagsOf("SVGElement").flatMap((tag) => uses(tag, ["svg"])),
  ...tagsOf("MathMLElement").flatMap((tag) => uses(tag, ["math"])),
  ...["foreignObject", "desc"].flatMap((tag) => uses("a", ["svg", tag])),
  ...["mi", "mtext"].flatMap((tag) => ["a", "svg"].flatMap((inner) => uses(inner, ["math", tag]))),
  ...uses("svg", ["math", "annotation-xml"]),
  '<math><annotation-xml encoding="text/html"><a>{text}</a>{true && <div>{text}</div>}</annotation-xml></math>',
  '<svg xmlns="http://www.w3.org/2000/svg" xmlnsXlink="http://www.w3.org/1999/xlink" viewBox="0 0 1 1" />',
  '<svg xmlLang={text}><use xlinkHref={"#" + 1} /><path pathLength={1} strokeWidth={2} /></svg>',
  "<svg><style>{\"a > b { content: '&amp;' }\"}</style></svg>",
  '<svg>{unsafeHtml("<circle r=1 />")}</svg>',
  '<svg><g />{unsafeHtml("<circle r=1 />")}</svg>',
  '<table><tbody>{unsafeHtml("<tr><td>a</td></tr>")}<tr /></tbody></table>',
  "<template><tr><td>{text}</td></tr></template>",
  "<noscript><b>{text}</b></noscript>",
  '<pre>{""}{text}</pre>',
  "<pre>{[text]}</pre>",
  '<select value="b"><option>a</option><optgroup><option>{"b" + ""}</option></optgroup></select>',
  '<select multiple defaultValue={["a", "c"]}>{["a", "b", "c"].map((v) => <option key={v} value={v} />)}</select>',
  '<select defaultValue="b"><option>a</option><option>b</option></select>',
  '<input type="range" defaultValue={250 * 2} max={500 * 2} />',
  '<input type="range" defaultValue="0.5" step="0.1" />',
  '<div><svg>{text}</svg><div unmanaged><style>{"a { & b {} }"}</style></div></div>',
  '<input type="range" value={250 * 2} max={500 * 2} />',
  '<input type="checkbox" checked value="yes" />',
  '<input type="radio" defaultChecked />',
  "<textarea value={text} />",
  "<details open><summary>{text}</summary></details>",
  "<video muted />",
  '<my-element someProp={text}>{"\\r\\0\\ud800" + text}</my-element>',
];

export const everyElementPage = `import { unsafeHtml } from "pagewire";
import { Toggle } from "../parts/toggle.tsx";
const text = "\\n<a> &amp; é";
export default () => <Toggle>${cases.map((each) => `\n<div>${each}</div>`).join("")}</Toggle>;`;
