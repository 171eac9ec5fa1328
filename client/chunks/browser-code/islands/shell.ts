import type * as ReactModule from "react";
import { expected } from "../../../dom/nodes.ts";
import { trusted } from "../../../dom/trusted-types.ts";
import { CallError } from "./calls.ts";
import type { Contents } from "./contents.ts";
import { createTypedValue, hasServersValue } from "./typed-value.ts";

export type React = typeof ReactModule;

export interface SlotProps {
  pwName: string;
  pwContents: Contents;
  ref?: ReactModule.Ref<Element>;
  style?: object;
}

export interface ShellProps {
  content: ReactModule.ReactNode;
  contents: Contents;
  /** Is given the function by which to show other content. */
  onReady(show: (content: ReactModule.ReactNode) => void): void;
  onFail(): void;
}

export interface Shell {
  Slot: ReactModule.FC<SlotProps>;
  Root: ReactModule.FC<ShellProps>;
  /** An element for an island. */
  elementOf(type: unknown, props: object): ReactModule.ReactNode;
}

/** React leaves the inside of such an element alone, also as it hydrates. */
let notReacts: { __html: string } | undefined;

/** Counts what the user has done. */
let actions = 0;
for (const type of ["click", "submit"]) addEventListener(type, () => actions++, true);

/** A menu clicks its item for Enter, and means the link or the button in it. */
function passClicksOn(slot: HTMLElement): void {
  const click = slot.click.bind(slot);
  slot.click = () => {
    const inner = slot.querySelector<HTMLElement>(":scope>pw-content>:is(a,button):only-child");
    if (inner) inner.click();
    else click();
  };
}

/** The components around an island and inside it, for one copy of React. */
export function createShell(React: React): Shell {
  const { createElement, useLayoutEffect } = React;

  /** Props come from a library's `asChild`, and need a box. */
  function Slot({ pwName, pwContents, ref, style, ...others }: SlotProps): ReactModule.ReactNode {
    const own = React.useRef<HTMLElement>(null);
    React.useImperativeHandle(ref, () => expected(own.current), []);
    useLayoutEffect(() => pwContents.offer(pwName, expected(own.current)), [pwName]);
    useLayoutEffect(() => passClicksOn(expected(own.current)), []);
    const display = Object.keys(others).length || ref ? "inline-block" : "contents";
    notReacts ??= { __html: trusted("HTML", "") };
    const fixed = {
      ref: own,
      style: { display, ...style },
      dangerouslySetInnerHTML: notReacts,
      suppressHydrationWarning: true,
    };
    return createElement("pw-slot", { ...others, ...fixed }, undefined);
  }

  /** An error stays in the island, which shows nothing until it gets other props. */
  class Boundary extends React.Component<
    Pick<ShellProps, "content" | "onFail">,
    { failed?: boolean; content?: unknown }
  > {
    override state = { failed: false, content: undefined };
    private restartedAt = 0;

    static getDerivedStateFromError(): object {
      return { failed: true };
    }

    static getDerivedStateFromProps({ content }: Boundary["props"], state: Boundary["state"]): object | null {
      return content === state.content ? null : { content, failed: !state.content && state.failed };
    }

    /** A call that fails in an action is no fault of the island, which starts again: once for each try of the user's. */
    override componentDidCatch(error: unknown): void {
      if (error instanceof CallError && this.restartedAt !== actions) this.setState({ failed: false });
      else this.props.onFail();
      this.restartedAt = actions;
    }

    override render(): ReactModule.ReactNode {
      return this.state.failed ? null : this.props.content;
    }
  }

  function Root({ content: first, contents, onReady, onFail }: ShellProps): ReactModule.ReactNode {
    const [content, show] = React.useState(first);
    useLayoutEffect(() => onReady(show), []);
    useLayoutEffect(() => contents.place());
    return createElement(Boundary, { content, onFail });
  }

  const TypedValue = createTypedValue(React);

  function elementOf(type: unknown, props: object): ReactModule.ReactNode {
    const own = { ...props };
    return hasServersValue(own)
      ? createElement(TypedValue, { ...own, pwType: type })
      : createElement(type as never, own);
  }

  return { Slot, Root, elementOf };
}
