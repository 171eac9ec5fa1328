import type { WidgetTypes } from "../../runtime/protocol.ts";

export interface WidgetContext<Props, ToServer> {
  /** The props at the time of mounting. */
  props: Props;
  /** Goes to `useWidget`'s `onMessage`, in order with the page's events. */
  send(message: ToServer): void;
}

export interface WidgetInstance<Props, ToBrowser> {
  /** The server's props have changed. */
  update?(props: Props): void;
  /** The server has called `send`. */
  receive?(message: ToBrowser): void;
  /** The element has left the page. */
  destroy?(): void;
}

// biome-ignore lint/suspicious/noConfusingVoidType: `void` accepts a `mount` that returns nothing
type Mounting<Instance> = Instance | void | Promise<Instance | void>;

/** The default export of a `*.client.ts` module. Imported on the server, it is only a reference to the module. */
export interface Widget<Props = undefined, ToServer = never, ToBrowser = never>
  extends WidgetTypes<Props, ToServer, ToBrowser> {
  mount(element: HTMLElement, context: WidgetContext<Props, ToServer>): Mounting<WidgetInstance<Props, ToBrowser>>;
}

/**
 * Types a widget: its props, the messages that it sends, and those that it receives. All three travel as JSON.
 *
 * @example
 * export default defineWidget<{ text: string }>({
 *   mount(element, { props }) {
 *     element.textContent = props.text;
 *     return { update: ({ text }) => (element.textContent = text) };
 *   },
 * });
 */
export function defineWidget<Props = undefined, ToServer = never, ToBrowser = never>(
  widget: Pick<Widget<Props, ToServer, ToBrowser>, "mount">,
): Widget<Props, ToServer, ToBrowser> {
  return widget as Widget<Props, ToServer, ToBrowser>;
}
