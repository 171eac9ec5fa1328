import type { RenderTree } from "../../../runtime/diff/render-tree.ts";
import type { Site } from "../../routing/site.ts";
import type { CookieSession } from "../../session/session.ts";

/** What a checkpoint is made from, and restored into. A view is one. */
export interface SavedPage {
  readonly site: Site;
  readonly tree: RenderTree;
  readonly session: CookieSession;
  readonly page: { readonly url: URL };
}
