import type { PageSettings } from "../runtime/protocol.ts";
import { PAGE_END, PAGE_START } from "../runtime/protocol.ts";
import { SHOW_COMMENT } from "./dom/nodes.ts";

const comments = document.createNodeIterator(document, SHOW_COMMENT);

function findComment(prefix: string): Comment {
  let node: Comment;
  do node = comments.nextNode() as Comment;
  while (!node.data.startsWith(prefix));
  return node;
}

export const pageStart: Comment = findComment(PAGE_START);
export const pageEnd: Comment = findComment(PAGE_END);
/** What the first HTML says about its view. */
export const [firstToken, firstFreeId, slowStartMs, slowEventMs, firstCheckpoint, markers]: PageSettings = JSON.parse(
  pageStart.data.slice(PAGE_START.length),
);

/** Finds the tag whose nonce lets an added script or style pass the page's Content Security Policy. */
export const WITH_NONCE = "script[nonce]";

/** The client is served from `<base>_pagewire/<version>/`, so its own URL tells where its server is. */
export const clientUrl: string = import.meta.url;

/** Carries one piece of news: cookies have changed. */
export const otherTabs = new BroadcastChannel("pagewire");

export function currentUrl(): string {
  return location.pathname + location.search;
}

/** Tells the app's browser code, through `pagewire/client`. False if that took over. */
export function emit(name: string, detail?: unknown): boolean {
  return document.dispatchEvent(new CustomEvent(`pagewire:${name}`, { detail, cancelable: true }));
}

/** Whether a server of the app is up, whichever version it has. */
export async function serverAnswers(): Promise<boolean> {
  const answer = await fetch(clientUrl, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
  return !!answer && answer.status < 500;
}

export const navigation = {
  /** The number of the newest navigation asked for. An answer to an older one adds no history. */
  latest: 0,
  /** The path and query that the page on screen has. */
  shown: currentUrl(),
};
