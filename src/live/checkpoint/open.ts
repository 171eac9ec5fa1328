import type { RenderTree } from "../../../runtime/diff/render-tree.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { StateHook } from "../../../runtime/hooks/use-state.ts";
import type { Redraw } from "../../../runtime/protocol.ts";
import { COMPONENT, walk } from "../../../runtime/tree/nodes.ts";
import type { SessionState } from "../../session/session.ts";
import type { SavedDigest } from "../events/digests.ts";
import type { SealedCheckpoint } from "../wire/frames.ts";
import { isChain, openChain, ownerOfChain } from "./chain.ts";
import { openFormat1 } from "./format-1.ts";
import type { SavedPage } from "./page.ts";
import {
  BACKGROUND_WORK,
  DIGESTS,
  FLAGS,
  LOSSY,
  readFacts,
  readRecords,
  sessionDigest,
  unpackList,
} from "./records.ts";
import { StateRestorer } from "./restorer.ts";

function segmentsOf(checkpoint: SealedCheckpoint): Buffer[] {
  return (typeof checkpoint === "string" ? checkpoint.split(".") : checkpoint).map((segment) => {
    if (typeof segment !== "string") return Buffer.from(segment.buffer, segment.byteOffset, segment.length);
    const bytes = Buffer.from(segment, "base64url");
    // The decoder skips stray characters and spare bits, which would let an altered text through.
    return bytes.toString("base64url") === segment ? bytes : Buffer.alloc(0);
  });
}

/** The records of a checkpoint that was made for this path under the view's present session. */
export function recordsOf(
  { site, session }: SavedPage,
  path: string,
  checkpoint: string,
): Map<number, string> | undefined {
  const segments = segmentsOf(checkpoint);
  const sessionId = isChain(segments) ? ownerOfChain(segments, session.state.id) : undefined;
  const contents = sessionId === undefined ? undefined : openChain(site, { sessionId, path }, segments);
  return contents && readRecords(contents);
}

/** What a view that is made anew takes over from the browser's checkpoint. One that does not open gives nothing. */
export class OpenedCheckpoint {
  private restorer:
    | { readonly hasLost: boolean; mount(page: Child): void; mountAgain?(page: Child): boolean }
    | undefined;
  /** The boundaries that showed their fallback. Any other shows none now. */
  fallbacks: number[] = [];
  digests: SavedDigest[] = [];
  /** Flash messages that the page was showing. */
  flashes: string[] = [];
  private readonly tree: RenderTree;
  private isCutShort = false;
  private flags = LOSSY;
  private otherAccount = false;
  private otherSession = false;

  /** `arrived` is the session as the browser's cookie had it, before any middleware. */
  constructor(view: SavedPage, checkpoint: SealedCheckpoint | null, arrived: SessionState) {
    this.tree = view.tree;
    if (checkpoint === null || this.open(view, checkpoint, arrived)) return;
    view.site.logger.debug({ path: view.page.url.pathname }, "Refused a checkpoint; the page starts clean");
  }

  private open(view: SavedPage, checkpoint: SealedCheckpoint, arrived: SessionState): boolean {
    const { id } = view.session.state;
    const path = view.page.url.pathname;
    const segments = segmentsOf(checkpoint);
    if (!isChain(segments)) {
      this.restorer =
        typeof checkpoint === "string" ? openFormat1(view, { sessionId: id, path }, checkpoint) : undefined;
      // Format 1 does not say whose it is. "none" stands for a page of its time that had no state.
      this.otherAccount = !this.restorer && checkpoint !== "none";
      return this.restorer !== undefined;
    }
    // A visitor who has logged in elsewhere keeps their state, as they would have in a live view.
    const sessionId = ownerOfChain(segments, id);
    this.otherAccount = sessionId === undefined;
    this.otherSession = sessionId !== arrived.id;
    const contents = sessionId === undefined ? undefined : openChain(view.site, { sessionId, path }, segments);
    if (!contents) return false;
    const records = readRecords(contents);
    const { number: facts, flashes, fallbacks, isCutShort } = readFacts(records);
    this.isCutShort = isCutShort;
    this.fallbacks = fallbacks;
    // One that has come through a page load, or from a form, has had its messages shown.
    if (Array.isArray(checkpoint)) this.flashes = flashes;
    this.otherSession ||= (facts & ~FLAGS) !== sessionDigest(arrived);
    this.flags = facts & FLAGS;
    this.digests = unpackList<SavedDigest[]>(records.get(DIGESTS));
    this.restorer = new StateRestorer(view.tree, records);
    return true;
  }

  /** The view's first render. */
  mount(page: Child): void {
    if (this.restorer) this.restorer.mount(page);
    else this.tree.render(page);
  }

  /** Some saved state has not found its component, so far. */
  get hasLost(): boolean {
    return !!this.restorer?.hasLost;
  }

  mountAgain(page: Child): boolean {
    return this.restorer?.mountAgain?.(page) ?? false;
  }

  /** For the browser. */
  report(): Partial<Redraw> {
    const { otherAccount, otherSession, flags, restorer, tree, isCutShort } = this;
    return {
      otherAccount,
      otherSession,
      lossy: !!(flags & LOSSY) || !!restorer?.hasLost || hasUnsavedState(tree),
      interrupted: !!(flags & BACKGROUND_WORK),
      ...(isCutShort && { tooLarge: true }),
    };
  }
}

/** State that is never saved, such as a password's. */
function hasUnsavedState(tree: RenderTree): boolean {
  let found = false;
  walk(tree.root, (node) => {
    found ||= node.kind === COMPONENT && !!node.hooks?.some((hook) => hook instanceof StateHook && !hook.label);
    return !found;
  });
  return found;
}
