import { ROOT_NAMESPACES, setAttribute } from "../../dom/namespaces.ts";
import { kindOfAttribute, setText } from "../../dom/trusted-types.ts";
import { defineChunk } from "../../loader/chunks.ts";

const ran = new WeakSet<Element>();
let queue: Promise<unknown> = Promise.resolve();

function run(inert: HTMLScriptElement): Promise<unknown> | undefined {
  // A rebuilt view keeps the elements that it had, whose scripts have run.
  if (!inert.isConnected) return undefined;
  // Under Trusted Types a script of SVG runs no text but the parser's, so one of HTML stands in for it.
  const standsIn = inert.namespaceURI === ROOT_NAMESPACES.svg && !inert.matches("[*|href]");
  const script = (
    standsIn ? document.createElement("script") : document.createElementNS(inert.namespaceURI, "script")
  ) as HTMLScriptElement;
  for (const attribute of inert.attributes) {
    if (kindOfAttribute(script, attribute.name)) setAttribute(script, attribute.name, attribute.value);
    // The parser takes names that `setAttribute` refuses.
    else script.setAttributeNode(attribute.cloneNode() as Attr);
  }
  if (inert.nonce) script.nonce = inert.nonce;
  setText(script, inert.textContent);
  const isClassic = /^$|(?:java|ecma)script$/i.test(inert.getAttribute("type") ?? "");
  const blocks = inert.src && isClassic && !inert.noModule && !inert.matches("[async],[defer]");
  const ended = new Promise((resolve) => {
    for (const type of ["load", "error"]) script.addEventListener(type, resolve);
  });
  ran.add(script).add(inert);
  inert.replaceWith(script);
  if (standsIn) script.replaceWith(inert);
  return blocks ? ended : undefined;
}

/** Runs the scripts of `unsafeHtml` as a page load does: in order, each after the file of the one before. */
function scripts(parent: Element, earlier: Element[]): void {
  queue = queue.then(async () => {
    for (const script of parent.querySelectorAll("script")) {
      if (!earlier.includes(script) && !ran.has(script)) await run(script);
    }
  });
}

defineChunk("scripts", scripts);
