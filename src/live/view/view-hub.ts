import type { ControlFlow } from "../../../runtime/control-flow.ts";
import type { FairQueue } from "../../foundation/fair-queue.ts";
import type { Site } from "../../routing/site.ts";
import type { CheckpointTotals } from "../checkpoint/writer.ts";
import type { ProtocolError } from "../wire/frames.ts";

export type HistoryMode = "push" | "replace" | "pop";

/** What a view and its features need from the process that they run in. `Hub` implements it. */
export interface ViewHub<View> {
  readonly name: string;
  readonly site: Site;
  /** For loads that no user has asked for. */
  readonly rebuilds: FairQueue;
  readonly capacity: { rendered(durationMs: number): void; mayNavigate(): boolean };
  readonly checkpoints: { readonly totals: CheckpointTotals; request(view: View): void };
  now(): number;
  /** Has the view render in the next turn of the event loop. */
  schedule(view: View): void;
  /** Does what a thrown `redirect` or `httpError` asks for. */
  follow(view: View, flow: ControlFlow, mode: HistoryMode): void;
  /** Has the view pass its middleware and `load` again. */
  revalidate(view: View, group: unknown, quiet: boolean): void;
  /** Whether a tab's rebuilds have been failing for less than `dataTimeoutMs`. */
  hasPatience(tab: string): boolean;
  end(view: View): void;
  refuse(view: View, error: ProtocolError): void;
}
