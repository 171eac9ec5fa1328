import { Flash } from "../../live/session/flash.ts";
import type { View } from "../../live/view/view.ts";
import type { Answer } from "../../routing/answer.ts";
import { type Incoming, RequestContext } from "../../routing/context.ts";
import type { Site } from "../../routing/site.ts";
import { flashCookie, takeFlashes } from "../../session/flash-cookie.ts";

/** Takes the flash messages of one HTTP request to its page, or along its redirect. */
export class RequestFlashes {
  private readonly site: Site;
  private readonly context: RequestContext;
  private readonly deletions: string[];
  private messages: string[];
  private view: View | undefined;

  constructor({ headers, url }: Incoming, site: Site, context: RequestContext) {
    this.site = site;
    this.context = context;
    [this.messages, this.deletions] = takeFlashes(site.sealer, headers.cookie ?? "", url, site.manifest.base);
  }

  showIn(view: View): void {
    const add = (json: string): void => view.feature(Flash).add(json);
    [...this.take(), ...RequestContext.takeFlashes(this.context, add)].forEach(add);
    this.view = view;
  }

  private take(): string[] {
    return [...this.messages.splice(0), ...(this.view?.peekFeature(Flash)?.carried ?? [])];
  }

  /** The `Set-Cookie` values for the answer. */
  close(answer: Answer): string[] {
    const { site, context, deletions } = this;
    const messages = [...this.take(), ...RequestContext.takeFlashes(context)];
    if (!messages.length) return deletions;
    const location = answer instanceof Response ? answer.headers.get("location") : answer.headers.location;
    const to = location && answer.status >= 300 ? URL.parse(location, context.url.href) : null;
    if (to?.host === context.url.host)
      return [...deletions, flashCookie(site.sealer, messages, to, site.manifest.base)];
    if (!this.view && !deletions.length) {
      site.warn("A flash message was not shown: its request was answered with neither a page nor a redirect to one.");
    }
    return deletions;
  }
}
