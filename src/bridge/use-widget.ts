import { asHandles } from "../../runtime/elements/closure.ts";
import type { CustomEvent, EventHandler } from "../../runtime/elements/events.ts";
import { forwarding } from "../../runtime/elements/listener.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useId } from "../../runtime/hooks/use-memo.ts";
import type { WidgetTypes } from "../../runtime/protocol.ts";
import { currentView } from "../live/view/view.ts";
import { toJson } from "./json.ts";

export interface WidgetHandle<ToBrowser> {
  /** Spread these on the element that the widget is to own. Its children show until then. */
  readonly props: {
    unmanaged: true;
    "data-pw-widget": string;
    "on:pagewire-widget": EventHandler<CustomEvent> | undefined;
  };
  /** Goes to the widget's `receive`. */
  send(message: ToBrowser): void;
}

type WidgetOptions<Props, ToServer> = (undefined extends Props ? { props?: Props } : { props: Props }) & {
  /** The message comes from the browser, and may not fit its type: check it as you would a request. */
  onMessage?(message: ToServer): unknown;
};

/**
 * Hands an element to a `*.client.ts` module, which runs in the browser.
 *
 * @example
 * import chart from "./chart.client.ts";
 * const widget = useWidget(chart, { props: { points }, onMessage: (index) => select(index) });
 * return <canvas {...widget.props} />;
 */
export function useWidget<Props, ToServer, ToBrowser>(
  widget: WidgetTypes<Props, ToServer, ToBrowser>,
  ...[options]: undefined extends Props
    ? [WidgetOptions<NoInfer<Props>, ToServer>?]
    : [WidgetOptions<NoInfer<Props>, ToServer>]
): WidgetHandle<ToBrowser> {
  const view = currentView("useWidget");
  const { module } = (widget ?? {}) as { module?: string };
  if (!module)
    throw new TypeError("useWidget() takes the default export of a *.client.ts module, imported through Vite.");
  const id = useId();
  const { props, onMessage }: { props?: Props; onMessage?(message: ToServer): unknown } = options ?? {};
  const json = toJson(props);
  useEffect(() => {
    const { base, widgets } = view.site.manifest;
    const { url, styles } = widgets?.[module] ?? { url: base + module, styles: [] };
    view.callFirst("widgets", "set", id, json, url, styles);
  }, [module, json]);
  useEffect(() => () => view.call("widgets", "remove", id), []);
  return asHandles({
    props: {
      unmanaged: true,
      "data-pw-widget": id,
      "on:pagewire-widget":
        onMessage && forwarding(onMessage, (inner) => (event: CustomEvent) => inner(event.detail as ToServer)),
    },
    send: (message) => view.call("widgets", "send", id, toJson(message)),
  });
}
