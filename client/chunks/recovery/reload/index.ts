/**
 * Carries state and fields through the one reload that new client code needs. Clients of every older version call this
 * at `_pagewire/reload.js`, so it takes nothing from the main script, and the arguments of "save" keep their meaning.
 */
import type { Rebuilt } from "../reconcile/same-handler.ts";
import { type Edits, gatherFields, restoreFields, type SavedField } from "./fields.ts";

/** The id is empty for the page itself. */
type SavedScroll = [id: string, left: number, top: number];

/** Version 1 ended after the scrolls, and knew its fields only by their order, which is not safe to go by. */
type Carried = [
  version: 1 | 2,
  url: string,
  checkpoint: string | undefined,
  fields: SavedField[],
  scrolls: SavedScroll[],
  gap: number,
  /** The types of the events that had not been answered. */
  unanswered: string[],
];

/** The first client gave the checkpoint alone, as text. */
type Page = [
  checkpoint?: string | (string | Uint8Array)[],
  gap?: number,
  frames?: unknown[][],
  waiting?: string[],
  ...edits: Edits | [],
];

/** `abandoned` is the client for which the pause has been cut short. */
type Reloaded = [time: number, pause: number, abandoned?: string];

const CLIENT_SCRIPT = 'script[src*="/_pagewire/"][src$="/client.js"]';

/** The least time between two reloads, or servers that disagree on the version would cause a loop. */
const PAUSE_MS = 30_000;

const CARRIED = "pagewire";
const RELOADED_AT = "pagewire-reloaded";

const NO_CHECKPOINT = "none";

/** The op that calls a chunk, in every version of the protocol. */
const CALL = 10;

/** Each call loads this file anew, so its one timer is kept outside it. */
const waiting: Window & { pagewireReload?: ReturnType<typeof setTimeout> } = window;

declare global {
  interface DocumentEventMap {
    /** The types of the events that a page load would lose. A chunk adds what else it holds. */
    "pagewire:reloading": CustomEvent<string[]>;
  }
}

function currentUrl(): string {
  return location.pathname + location.search;
}

function emit(name: string, detail: unknown): void {
  document.dispatchEvent(new CustomEvent(`pagewire:${name}`, { detail }));
}

function base64url(delta: string | Uint8Array): string {
  if (typeof delta === "string") return delta;
  const text = Array.from(delta, (byte) => String.fromCharCode(byte)).join("");
  return btoa(text).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The arguments of each call of a chunk in the patches that the page could not apply. */
function callsIn(frames: unknown[][], chunk: string): string[][] {
  return [...new Set(frames)].flatMap((frame) =>
    frame.filter((_, at): _ is string[] => frame[at - 2] === CALL && frame[at - 1] === chunk),
  );
}

function gather([checkpoint, gap = 0, , types, ...edits]: Page, target: URL | undefined): Carried {
  const text = Array.isArray(checkpoint) ? checkpoint.map(base64url).join(".") : checkpoint;
  if (target) return [2, target.pathname + target.search, text, [], [], 0, []];
  const scrolls = [...document.querySelectorAll("[id]")]
    .filter(({ scrollLeft, scrollTop }) => scrollLeft || scrollTop)
    .map(({ id, scrollLeft, scrollTop }): SavedScroll => [id, scrollLeft, scrollTop]);
  const pending = document.querySelectorAll("[data-pending]:not(input,textarea)");
  const unanswered = (types ?? Array.from(pending, () => "click")).filter((type) => type !== "input");
  // Chunks add what else they hold, such as files.
  emit("reloading", unanswered);
  return [
    2,
    currentUrl(),
    text,
    gatherFields(edits.length ? edits : undefined),
    [["", scrollX, scrollY], ...scrolls],
    gap,
    unanswered,
  ];
}

/** A handler's cookie and redirect may be in the very patch whose chunk has gone with the old version. */
async function finishHandlers(frames: unknown[][] = []): Promise<URL | undefined> {
  // The first client knew that chunk by the other name.
  for (const [sealed] of [...callsIn(frames, "cookies"), ...callsIn(frames, "session")]) {
    if (!sealed) continue;
    await fetch(new URL(/* @vite-ignore */ "session", import.meta.url), { method: "POST", body: sealed }).catch(
      () => undefined,
    );
  }
  const [, url] = callsIn(frames, "navigation").findLast(([step]) => step === "arrive" || step === "load") ?? [];
  return url === undefined ? undefined : new URL(url, location.href);
}

/** Whether no server has this page's client any more, as at the end of a rolling deploy. */
async function isGone(client: string): Promise<boolean> {
  const answer = await fetch(`${client}?${Date.now()}`, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
  return answer?.status === 404;
}

async function save(page: Page): Promise<void> {
  const target = await finishHandlers(page[2]);
  try {
    const [last, pause, abandoned]: Reloaded = JSON.parse(sessionStorage.getItem(RELOADED_AT) ?? "[0,0]");
    const elapsed = Date.now() - last;
    const client = document.querySelector<HTMLScriptElement>(CLIENT_SCRIPT)?.src;
    const isEarly = elapsed < pause && !target;
    // The last reload may have been answered by the old release. Once that has gone, another is sure to help.
    if (isEarly && (!client || client === abandoned || !(await isGone(client)))) {
      // A page that lacks a chunk to go live with has nothing else that would try again.
      const again = (): unknown => document.documentElement.dataset.pagewire === "connected" || save(page);
      clearTimeout(waiting.pagewireReload);
      waiting.pagewireReload = setTimeout(again, pause - elapsed);
      return;
    }
    // A reload that is needed again as soon as it is allowed has not helped.
    const reloaded: Reloaded = [Date.now(), elapsed < pause * 2 ? pause * 4 : PAUSE_MS, isEarly ? client : abandoned];
    sessionStorage.setItem(RELOADED_AT, JSON.stringify(reloaded));
    sessionStorage.setItem(CARRIED, JSON.stringify(gather(page, target)));
  } catch {
    // Without storage, the age of the page is all there is to go by.
    if (performance.now() < PAUSE_MS && !target) return;
  }
  emit("leaving", undefined);
  if (target && target.href.split("#")[0] !== location.href.split("#")[0]) location.assign(target);
  else getAgain();
}

/** `location.reload()` would repeat a POST, and as this site's own even if another site had sent it. */
function getAgain(): void {
  const { href, pathname, search } = location;
  // From the same address, a move to one with a hash only scrolls.
  if (href.includes("#")) history.replaceState(history.state, "", search ? pathname : "?");
  location.replace(href);
}

function putBack([version, , , fields, scrolls, gap, unanswered = []]: Carried, rebuilt: Rebuilt): void {
  const [{ otherAccount }] = rebuilt;
  const lost = version === 2 && !otherAccount ? restoreFields(fields, rebuilt, gap) : [];
  for (const type of unanswered) emit("drop", { type, element: undefined, reason: "interrupted" });
  if (lost.length || unanswered.length) {
    emit("lost", [unanswered.length ? "interrupted" : "dropped", lost.join("\n\n")]);
  }
  // The browser tried this itself, but before the state that gives the page its height was back.
  for (const [id, left, top] of scrolls) {
    (id ? document.getElementById(id) : window)?.scrollTo({ left, top, behavior: "instant" });
  }
}

/** Returns the checkpoint, and refills the fields once the page has its state back. */
function restore(): string | undefined {
  const carried: Carried = JSON.parse(sessionStorage.getItem(CARRIED) ?? "[]");
  const [version, url, checkpoint] = carried;
  sessionStorage.removeItem(CARRIED);
  if ((version !== 1 && version !== 2) || url !== currentUrl()) return undefined;
  // The event comes in the middle of a patch, whose last step writes the server's values into the fields.
  const later = ({ detail }: CustomEvent<Rebuilt>): unknown => setTimeout(putBack, 0, carried, detail);
  document.addEventListener("pagewire:rebuilt", later, { once: true });
  // The first client had none for a page without state. Any text asks for a rebuild.
  return checkpoint ?? NO_CHECKPOINT;
}

type Call = ["save", ...Page] | ["restore"] | ["gather", take: (carried: Carried) => void, ...Page];

/** "gather" hands over what "save" would store, for a page with `remember`. */
export default function reload(...args: Call): unknown {
  if (args[0] === "restore") return restore();
  if (args[0] === "save") {
    const [, ...page] = args;
    return save(page);
  }
  const [, take, ...page] = args;
  return take(gather(page, undefined));
}
