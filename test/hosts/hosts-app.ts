/** One app for all of these tests, so that a run builds it once. The environment gives its options. */
export const files = {
  "news.ts": `import { channel } from "pagewire";
export const news = channel<string>("news");`,

  "pages/_app.ts": `import { news } from "../news.ts";
let unsubscribe;
export default {
  ...JSON.parse(process.env.OPTIONS ?? "{}"),
  csp: process.env.POLICIES ? (nonce) =>
    \`script-src 'nonce-\${nonce}' 'strict-dynamic'; require-trusted-types-for 'script'; trusted-types \${process.env.POLICIES}\` : false,
  async onStart() {
    unsubscribe = await news.subscribe((text) => console.log("heard " + text));
    console.log("subscribed");
  },
  onStop: () => unsubscribe(),
};`,

  "pages/env.ts": `export const GET = ({ url }) =>
  Response.json([...url.searchParams.keys()].map((name) => import.meta.env[name] ?? process.env[name]));`,

  "pages/account.ts": `export function GET({ session, url }) {
  if (url.search) session.set("user", url.search.slice(1));
  return new Response(session.get("user") ?? "nobody");
}`,

  "pages/stuck.ts": `export function GET() {
  console.log("request is stuck");
  return new Promise(() => {});
}`,

  "pages/slow.tsx": `import { existsSync } from "node:fs";
import { useEffect, useState } from "pagewire";
export default function Slow() {
  const [text, setText] = useState("waiting");
  useEffect(() => () => void setTimeout(() => console.log("long after the view"), 700), []);
  async function wait() {
    console.log("handler is waiting");
    while (!existsSync(process.env.RELEASE ?? "")) await new Promise((resolve) => setTimeout(resolve, 10));
    setText("finished");
  }
  return <button onClick={wait}>{text}</button>;
}`,

  "public/file.js": "ran.push(document.currentScript?.id ?? 'file');",

  "frame.client.tsx": `import { useState } from "react";
export function Frame({ children }) {
  const [open, setOpen] = useState(false);
  return <><button id="open" onClick={() => setOpen(true)}>Open</button>{open && children}</>;
}`,

  "pages/island.tsx": `import { useState } from "pagewire";
import { Frame } from "../frame.client.tsx";
export default function Island() {
  const [shown, setShown] = useState(false);
  return <><button id="next" onClick={() => setShown(true)}>Next</button>{shown && <Frame><p id="slot">slot</p></Frame>}</>;
}`,

  "pages/sinks.tsx": `import { Head, js, unsafeHtml, useState, useView } from "pagewire";
const TEXT = "<img src=x onerror=parent.ran.push('text')><script>parent.ran.push('text')</script>";
export default function Sinks() {
  const view = useView();
  const [step, setStep] = useState(0);
  const [result, setResult] = useState("");
  const scripts = '<script id="markup-file" src="/file.js" onload="void 0"></script><script>ran.push("markup")</script>' +
    '<svg><script>ran.push("svg")</script><script href="/file.js" id="svg-file"></script></svg>';
  return (
    <main>
      <button id="next" onClick={() => setStep(step + 1)}>{step}</button>
      <button id="run" onClick={() => view.executeJs("return 6 * 7").then(setResult, () => setResult("refused"))}>{result}</button>
      <button id="redraw" onClick={() => view.redraw("main")}>Redraw</button>
      <button id="command" onClick={js.setAttribute("srcdoc", "<b>command</b>", "#commanded")}>Command</button>
      <iframe id="commanded" />
      <div id="handler">{unsafeHtml('<a onclick="void 0">link</a>')}</div>
      {step > 0 && (
        <>
          <Head>
            <script id="head-file" src="/file.js" />
            <script>{'ran.push("head")'}</script>
            <script type="application/ld+json" id="data">{\`[\${step}]\`}</script>
          </Head>
          <div id="alone">{unsafeHtml(\`<b>\${step}</b>\`)}</div>
          <div id="beside">a {unsafeHtml(\`<b>\${step}</b>\`)}</div>
          <div id="long">{unsafeHtml(\`<p>\${"long ".repeat(500)}</p>\${"<b>more</b>".repeat(step)}\`)}</div>
          <div>{unsafeHtml(scripts)}</div>
          <template><b>{step}</b></template>
          <iframe id="markup" srcdoc={unsafeHtml(\`<b>\${step}</b>\`)} />
          <iframe id="text" srcdoc={TEXT} />
          <p id="plain" {...{ onclick: "ran.push('text')" }}>{TEXT}</p>
          <script id="body-file" src="/file.js" />
          <script>{'ran.push("body")'}</script>
          <script id="json" type="application/json">{step > 1 ? \`[\${step}]\` : ""}</script>
        </>
      )}
    </main>
  );
}`,
};
