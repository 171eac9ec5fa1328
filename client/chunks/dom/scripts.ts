const ran = new WeakSet<Element>();
let queue: Promise<unknown> = Promise.resolve();

function run(inert: HTMLScriptElement): Promise<unknown> | undefined {
  // A rebuilt view keeps the elements that it had, whose scripts have run.
  if (!inert.isConnected) return undefined;
  const script = document.createElementNS(inert.namespaceURI, "script") as HTMLScriptElement;
  for (const attribute of inert.attributes) script.setAttributeNode(attribute.cloneNode() as Attr);
  if (inert.nonce) script.nonce = inert.nonce;
  script.textContent = inert.textContent;
  const isClassic = /^$|(?:java|ecma)script$/i.test(inert.getAttribute("type") ?? "");
  const blocks = inert.src && isClassic && !inert.noModule && !inert.matches("[async],[defer]");
  const ended = new Promise((resolve) => {
    for (const type of ["load", "error"]) script.addEventListener(type, resolve);
  });
  ran.add(script);
  inert.replaceWith(script);
  return blocks ? ended : undefined;
}

/** Runs the scripts of `unsafeHtml` as a page load does: in order, each after the file of the one before. */
export default function scripts(parent: Element, earlier: Element[]): void {
  queue = queue.then(async () => {
    for (const script of parent.querySelectorAll("script")) {
      if (!earlier.includes(script) && !ran.has(script)) await run(script);
    }
  });
}
