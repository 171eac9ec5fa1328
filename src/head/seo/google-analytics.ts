import type { Child } from "../../../runtime/elements/node.ts";
import { jsx } from "../../../runtime/jsx-runtime.ts";
import { inHead } from "./builders.ts";

interface GoogleAnalyticsProps {
  /** Such as `G-ABC123`. Without one there is no tag, so it can come from a variable that only production sets. */
  id: string | undefined;
  /** Passed to `gtag("config", id, config)`. */
  config?: Record<string, unknown>;
  /** Where the script is, if you serve it through a host of your own. */
  src?: string;
}

/**
 * The Google tag. It runs once in a document's life, and can be rendered late, as after the user has consented.
 *
 * @example
 * {consented && <GoogleAnalytics id={process.env.GA_ID} />}
 */
export function GoogleAnalytics({
  id,
  config = {},
  src = "https://www.googletagmanager.com/gtag/js",
}: GoogleAnalyticsProps): Child {
  if (!id) return inHead([]);
  const start =
    "window.dataLayer=window.dataLayer||[];function gtag(){dataLayer.push(arguments)}" +
    `gtag("js",new Date);gtag("config",${JSON.stringify(id)},${JSON.stringify(config)})`;
  const url = `${src}${src.includes("?") ? "&" : "?"}${new URLSearchParams({ id })}`;
  return inHead([
    // The id keeps a change of `config` from making it another script, which would count the page again.
    jsx("script", { id: `gtag-${id}`, children: start }),
    jsx("script", { src: url, async: true }),
  ]);
}
