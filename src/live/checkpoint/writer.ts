import type { SavingHook, StateWatcher } from "../../../runtime/hooks/saved-state.ts";
import { BEHIND, CHECKPOINT, CHECKPOINT_DELTA, LACKS_EDITS, LACKS_MEANING } from "../../../runtime/protocol.ts";
import { isEdit } from "../events/fields.ts";
import type { HandlerChange } from "../events/handlers.ts";
import { Account } from "../session/account.ts";
import { Flash } from "../session/flash.ts";
import { Hold } from "../view/held-patch.ts";
import { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import type { Binding } from "./chain.ts";
import { SEAL_BYTES, sealLink, startChain } from "./chain.ts";
import { SavedValues } from "./saved-values.ts";
import { DIGESTS, FACTS, LOOSE_WORK, LOSSY, packFacts, packList, sessionDigest, slotChange } from "./records.ts";
import { Unconfirmed } from "./unconfirmed.ts";

/**
 * What an event has changed goes with its patch while the view stays within these rates, which no human reaches. They
 * are bytes a millisecond: of values that are written to be compared, and of links.
 */
const WORK_RATE = 2000;
const SEND_RATE = 100;
/** How far a view may run ahead of those rates. */
const BURST_MS = 2000;
/** Up to this much work is not counted, so a small change always goes at once. */
const FREE_WORK = 512;

/** A larger link follows its patch in a frame of its own, so that it does not hold the page back. */
const MAX_INLINE_BYTES = 8 * 1024;

/** A chain is started anew when its links outweigh the first this many times, and in any case at this many. */
const MAX_GROWTH = 4;
const MIN_COMPACTED_BYTES = 2048;
const MAX_LINKS = 2000;

// What a checkpoint may lack.
const STATE = 1;
/** Components have come or gone. */
const SHAPE = 2;
const LISTENERS = 4;
/** An event has run, which may have changed an object in place and set nothing. That is looked for at rest. */
const UNCHECKED = 8;
/** It has the state of components that have gone, until the running handlers have ended. */
const KEEPS_GONE = 16;
/** Some of the state is an event's, which a `load` in the same render must not put off. */
const BY_EVENT = 32;

type Ops = [op: number, value: Uint8Array | number];

/** The chain that the browser holds. */
interface Chain extends Binding {
  readonly key: string;
  readonly startedAt: number;
  links: number;
  /** The bytes that further links may take. */
  room: number;
  facts: string;
  digests: string;
}

/** Keeps the checkpoint in one view's browser in step with the view. */
export class CheckpointWriter implements StateWatcher {
  private readonly view: View;
  private values = new SavedValues();
  private unconfirmed: Unconfirmed | undefined;
  private chain: Chain | undefined;
  /** What the checkpoint lacks, as the bits below. */
  private lacks = STATE | SHAPE | LISTENERS;
  /** What the browser has been told that it lacks. */
  private lag = 0;
  /** When the work so far would have been done at the rates above. */
  private busyUntil = 0;

  constructor(view: View) {
    this.view = view;
  }

  intercepts(hook: SavingHook, action: unknown): boolean {
    return this.view.peekFeature(Account)?.intercepts(hook, action) ?? false;
  }

  changed(hook: SavingHook, previous: unknown): void {
    const run = Run.current(this.view);
    if (run) this.view.causedBy(run);
    this.view.noteWrite(hook, previous, hook.value);
    if (!hook.label) return;
    hook.unsaved = true;
    this.lacks |= run ? STATE | BY_EVENT : STATE;
    // Most handlers end at once, and leave nothing to keep track of.
    if (run?.writes && !this.unconfirmed) run.writes.push([hook, previous]);
    else this.noteUnconfirmed(hook, run, previous);
    // Setting the same object again renders nothing.
    this.view.schedule();
  }

  noteUnconfirmed(hook: SavingHook, run: Run | undefined, previous: unknown): void {
    if (run) this.unconfirmed ??= new Unconfirmed();
    this.unconfirmed?.note(hook, run, previous);
  }

  reshaped(): void {
    this.lacks |= STATE | SHAPE;
  }

  /** A handler has ended, so what it has set counts. */
  confirm(run: Run): void {
    if (!this.unconfirmed?.confirm(run)) return;
    this.lacks |= BY_EVENT | (this.lacks & KEEPS_GONE ? STATE | SHAPE : STATE);
    if (this.unconfirmed.isEmpty) this.unconfirmed = undefined;
    this.view.causedBy(run);
    this.view.schedule();
  }

  /** Whether a handler's work is still to end, and has set state. */
  get awaitsLooseWork(): boolean {
    return this.unconfirmed?.hasLooseWork ?? false;
  }

  get isWanting(): boolean {
    return (this.lacks & ~KEEPS_GONE) !== 0;
  }

  /** The state so far was another account's, or the view has ended. */
  forgetAll(): void {
    this.values = new SavedValues();
    this.unconfirmed = this.chain = undefined;
    this.lacks = STATE | SHAPE | LISTENERS;
  }

  /**
   * Sends a render's patch, and with it a link, or word that the checkpoint is behind, or nothing if the change can wait.
   * These go ahead of the other ops, which may wait for a chunk that only a page load can get.
   */
  sendWith(patch: unknown[], drift: HandlerChange, cause: Run | undefined): void {
    const { link } = this.view;
    const lag = isEdit(cause?.listener) ? LACKS_EDITS : LACKS_MEANING;
    const [op, value] = this.afterRender(drift, cause, lag) ?? [];
    const follows = value instanceof Uint8Array && value.length > MAX_INLINE_BYTES && patch.length > 1;
    if (follows) patch.splice(1, 0, BEHIND, lag);
    else if (op) patch.splice(1, 0, op, value);
    // Even with nothing to show, so that the browser's later events count as made after a handler's change.
    if (patch.length > 1 || patch[0] || drift === "meaning") link.send(patch);
    if (follows) link.send([0, op, value]);
  }

  private afterRender(drift: HandlerChange, cause: Run | undefined, lag: number): Ops | undefined {
    const { view, chain } = this;
    const { hub } = view;
    if (drift !== "none") this.lacks |= LISTENERS;
    if (cause && this.values.hasObjects) this.lacks |= UNCHECKED;
    const isBound = chain !== undefined && this.isBound(chain);
    const facts = this.facts();
    const hasNews = (this.lacks & (STATE | LISTENERS)) !== 0 || chain?.facts !== facts;
    if (isBound && !hasNews && !(this.lacks & UNCHECKED)) return undefined;
    if (this.isPaused()) return this.tellLag(LACKS_MEANING);
    const isUrgent =
      drift === "meaning" ||
      chain?.facts !== facts ||
      (cause !== undefined && hasNews) ||
      (this.lacks & BY_EVENT) !== 0;
    const savesNow = !isBound || (isUrgent && this.busyUntil - hub.now() < BURST_MS);
    const ops = savesNow ? this.save() : isUrgent ? this.tellLag(lag) : undefined;
    this.lacks &= ~BY_EVENT;
    if (!savesNow || this.isWanting) hub.checkpoints.request(view);
    return ops;
  }

  /** The ops that bring the checkpoint wholly up to date, at rest or in a drain. */
  catchUp(thorough: boolean): Ops | undefined {
    if (this.isPaused()) return undefined;
    if (thorough || this.lacks & UNCHECKED) this.values.suspectObjects();
    this.lacks &= ~UNCHECKED;
    return this.save();
  }

  /** A checkpoint that nothing changes would expire under its open page. */
  get isAging(): boolean {
    const { chain, view } = this;
    return chain !== undefined && view.hub.now() - chain.startedAt > view.site.settings.checkpointMaxAgeMs / 2;
  }

  /** A whole checkpoint as text, for the first HTML: with the state, or without it and with what the listeners are about. */
  forHtml(withState: boolean, maxBytes: number): string | undefined {
    if (this.isPaused() && withState) return undefined;
    const values = new SavedValues();
    if (withState) values.update(this.view, true, undefined);
    if (withState && values.isEmpty) return undefined;
    const content = withState ? values.whole() : slotChange(DIGESTS, "", packList(this.view.handlers.save()));
    if (withState && content.length > maxBytes) return undefined;
    const facts = slotChange(FACTS, "", this.facts());
    return startChain(this.view.site, this.binding(), content.length > maxBytes ? facts : facts + content)[0].toString(
      "base64url",
    );
  }

  /** The browser keeps the state from before a fault, for the fixed code to return to. Another account's is not sealed. */
  private isPaused(): boolean {
    return this.view.page.error?.status === 500 || !!this.view.peekFeature(Account)?.isStale;
  }

  private binding(): Binding {
    return { sessionId: this.view.session.state.id, path: this.view.page.url.pathname };
  }

  private isBound({ sessionId, path }: Binding): boolean {
    return sessionId === this.view.session.state.id && path === this.view.page.url.pathname;
  }

  private facts(): string {
    const flags = (this.values.leavesOut ? LOSSY : 0) | (this.awaitsLooseWork ? LOOSE_WORK : 0);
    const { view } = this;
    return packFacts(
      sessionDigest(view.session.state) | flags,
      view.peekFeature(Flash)?.carried,
      view.peekFeature(Hold)?.fallbacks(),
    );
  }

  private tellLag(lag: number): Ops | undefined {
    if (lag <= this.lag) return undefined;
    this.lag = lag;
    return [BEHIND, lag];
  }

  private save(): Ops | undefined {
    const { view, chain, lacks, unconfirmed } = this;
    const { totals } = view.hub.checkpoints;
    const start = performance.now();
    const { content, work } = this.values.update(view, (lacks & SHAPE) !== 0, unconfirmed);
    const facts = this.facts();
    const digests = chain && !(lacks & LISTENERS) ? chain.digests : packList(view.handlers.save());
    this.lacks = (lacks & UNCHECKED) | (unconfirmed && lacks & (SHAPE | KEEPS_GONE) ? KEEPS_GONE : 0);
    const change =
      chain && slotChange(FACTS, chain.facts, facts) + slotChange(DIGESTS, chain.digests, digests) + content;
    let ops: [op: number, link: Uint8Array] | undefined;
    if (!chain || !this.takes(chain, change as string)) ops = [CHECKPOINT, this.restart(facts, digests)];
    else if (change || this.lag) {
      ops = [CHECKPOINT_DELTA, sealLink(chain.key, chain.links++, change as string)];
      chain.room -= ops[1].length;
      chain.facts = facts;
      chain.digests = digests;
    }
    this.lag = 0;
    const sent = ops?.[1].length ?? 0;
    const cost = work + digests.length;
    if (cost > FREE_WORK)
      this.busyUntil = Math.max(this.busyUntil, view.hub.now()) + Math.ceil(cost / WORK_RATE + sent / SEND_RATE);
    if (ops) totals.count++;
    totals.bytes += sent;
    totals.ms += performance.now() - start;
    return ops;
  }

  private takes(chain: Chain, change: string): boolean {
    return this.isBound(chain) && !this.isAging && chain.links < MAX_LINKS && change.length + SEAL_BYTES <= chain.room;
  }

  private restart(facts: string, digests: string): Buffer {
    const { site, hub } = this.view;
    const { sessionId, path } = this.binding();
    const content = slotChange(FACTS, "", facts) + slotChange(DIGESTS, "", digests) + this.values.whole();
    const [link, key] = startChain(site, { sessionId, path }, content);
    const room = Math.min(
      Math.max(MIN_COMPACTED_BYTES, link.length * MAX_GROWTH),
      site.settings.maxCheckpointBytes >> 1,
    );
    this.chain = { sessionId, path, key, startedAt: hub.now(), links: 1, room, facts, digests };
    return link;
  }
}
