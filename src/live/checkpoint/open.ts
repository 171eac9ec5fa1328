import type { Child } from "../../../runtime/elements/node.ts";
import { StateHook } from "../../../runtime/hooks/use-state.ts";
import type { Redraw } from "../../../runtime/protocol.ts";
import { COMPONENT, walk } from "../../../runtime/tree/nodes.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { SessionState } from "../../session/session.ts";
import type { SavedDigest } from "../events/digests.ts";
import { Flash } from "../session/flash.ts";
import type { View } from "../view/view.ts";
import { isChain, openChain, ownerOfChain } from "./chain.ts";
import { openFormat1 } from "./format-1.ts";
import { StateRestorer } from "./restorer.ts";
import { DIGESTS, FLAGS, LOOSE_WORK, LOSSY, readFacts, readSlots, sessionDigest, unpackList } from "./records.ts";

/** A checkpoint as a browser sends it: links as bytes or base64url, or after a page load the same joined by dots. */
export type HeldCheckpoint = string | (string | Uint8Array)[];

function linksOf(checkpoint: HeldCheckpoint): Buffer[] {
  return (typeof checkpoint === "string" ? checkpoint.split(".") : checkpoint).map((link) => {
    if (typeof link !== "string") return Buffer.from(link.buffer, link.byteOffset, link.length);
    const bytes = Buffer.from(link, "base64url");
    // The decoder skips stray characters and spare bits, which would let an altered text through.
    return bytes.toString("base64url") === link ? bytes : Buffer.alloc(0);
  });
}

/** The slots of a checkpoint that was made for this path under the view's present session. */
export function slotsOf({ site, session }: View, path: string, checkpoint: string): Map<number, string> | undefined {
  const links = linksOf(checkpoint);
  const sessionId = isChain(links) ? ownerOfChain(links, session.state.id) : undefined;
  const contents = sessionId === undefined ? undefined : openChain(site, { sessionId, path }, links);
  return contents && readSlots(contents);
}

/** What a view that is made anew takes over from the browser's checkpoint. One that does not open gives nothing. */
export class OpenedCheckpoint {
  private restorer:
    | { readonly hasLost: boolean; mount(page: Child): void; mountAgain?(page: Child): boolean }
    | undefined;
  /** The boundaries that showed their fallback. Any other shows none now. */
  fallbacks: number[] = [];
  private digests: SavedDigest[] = [];
  private flags = LOSSY;
  private otherAccount = false;
  private otherSession = false;

  /** `arrived` is the session as the browser's cookie had it, before any middleware. */
  constructor(view: View, checkpoint: HeldCheckpoint | null, arrived: SessionState) {
    if (checkpoint === null || this.open(view, checkpoint, arrived)) return;
    view.site.logger.debug({ path: view.page.url.pathname }, "Refused a checkpoint; the page starts clean");
  }

  private open(view: View, checkpoint: HeldCheckpoint, arrived: SessionState): boolean {
    const { id } = view.session.state;
    const path = view.page.url.pathname;
    const links = linksOf(checkpoint);
    if (!isChain(links)) {
      this.restorer =
        typeof checkpoint === "string" ? openFormat1(view, { sessionId: id, path }, checkpoint) : undefined;
      // Format 1 does not say whose it is. "none" stands for a page of its time that had no state.
      this.otherAccount = !this.restorer && checkpoint !== "none";
      return this.restorer !== undefined;
    }
    // A visitor who has logged in elsewhere keeps their state, as they would have in a live view.
    const sessionId = ownerOfChain(links, id);
    this.otherAccount = sessionId === undefined;
    this.otherSession = sessionId !== arrived.id;
    const contents = sessionId === undefined ? undefined : openChain(view.site, { sessionId, path }, links);
    if (!contents) return false;
    const slots = readSlots(contents);
    const [facts, flashes, fallbacks] = readFacts(slots);
    this.fallbacks = fallbacks;
    // One that has come through a page load, or from a form, has had its messages shown.
    if (flashes.length && Array.isArray(checkpoint)) view.feature(Flash).restore(flashes);
    this.otherSession ||= (facts & ~FLAGS) !== sessionDigest(arrived);
    this.flags = facts & FLAGS;
    this.digests = unpackList<SavedDigest[]>(slots.get(DIGESTS));
    this.restorer = new StateRestorer(view.tree, slots);
    return true;
  }

  /** The view's first render. */
  mount(tree: Tree, page: Child): void {
    if (this.restorer) this.restorer.mount(page);
    else tree.render(page);
  }

  /** Some saved state has not found its component, so far. */
  get hasLost(): boolean {
    return !!this.restorer?.hasLost;
  }

  mountAgain(page: Child): boolean {
    return this.restorer?.mountAgain?.(page) ?? false;
  }

  /** For the browser, once the new tree has its ids. */
  report({ tree, handlers }: View): Redraw {
    const { otherAccount, otherSession, flags, restorer } = this;
    return {
      otherAccount,
      otherSession,
      lossy: !!(flags & LOSSY) || !!restorer?.hasLost || hasUnsavedState(tree),
      interrupted: !!(flags & LOOSE_WORK),
      ...handlers.compareWith(this.digests),
    };
  }
}

/** State that is never saved, such as a password's. */
function hasUnsavedState(tree: Tree): boolean {
  let found = false;
  walk(tree.root, (node) => {
    found ||= node.kind === COMPONENT && !!node.hooks?.some((hook) => hook instanceof StateHook && !hook.label);
    return !found;
  });
  return found;
}
