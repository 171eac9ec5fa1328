import type { PageWindow } from "./dom.ts";

type Load = (url: URL, init?: RequestInit) => void;

/** Calls `load` wherever a browser would leave the document: for a plain link, a plain form, or through `location`. */
export function onPageLoad(window: PageWindow, load: Load): void {
  const { location } = window;
  function go(to: string | URL): void {
    const url = new URL(to, location.href);
    if (url.href.includes("#") && url.href.split("#")[0] === location.href.split("#")[0]) location.hash = url.hash;
    else if (/^https?:$/.test(url.protocol)) load(url);
  }
  Object.assign(location, { assign: go, replace: go, reload: () => load(new URL(location.href)) });
  // This is how happy-dom follows a link.
  window.open = (url = "", target) => {
    if (target === "_self") go(url);
    return null;
  };
  window.addEventListener("submit", (event) => {
    const form = event.target as HTMLFormElement;
    const submitter = event.submitter === form ? null : event.submitter;
    const read = (name: string): string => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? "";
    if (event.defaultPrevented || read("method") === "dialog") return;
    event.preventDefault();
    const url = new URL(read("action"), location.href);
    const entries = [...new window.FormData(form, submitter)];
    const query = new URLSearchParams(entries.map(([name, value]) => [name, (value as File).name ?? value]));
    if (read("method").toLowerCase() !== "post") load(Object.assign(url, { search: `${query}` }));
    else if (read("enctype") !== "multipart/form-data") load(url, { method: "POST", body: query });
    else void multipart(entries).then((body) => load(url, { method: "POST", body }));
  });
}

/** happy-dom's files are not Node's. */
async function multipart(entries: [string, FormDataEntryValue][]): Promise<FormData> {
  const body = new FormData();
  for (const [name, value] of entries) {
    if (typeof value === "string") body.append(name, value);
    else body.append(name, new Blob([await value.arrayBuffer()], { type: value.type }), value.name);
  }
  return body;
}
