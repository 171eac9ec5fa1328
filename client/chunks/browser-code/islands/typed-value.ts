import type * as ReactModule from "react";
import { isCaller } from "./calls.ts";

type Props = Record<string, unknown>;

const CHANGES = ["onChange", "onInput", "onValueChange"];

/** Whether the server has the state of a field, as in `<Input value={text} onChange={…} />`. */
export function hasServersValue(props: Props): boolean {
  return "value" in props && CHANGES.some((name) => name in props);
}

/** React would put the old value back until the server has answered, and so lose keystrokes. This shows the typed one meanwhile. */
export function createTypedValue(React: typeof ReactModule): (props: Props) => ReactModule.ReactNode {
  return function TypedValue({ pwType, ...props }) {
    const [typed, setTyped] = React.useState<{ text: string }>();
    if (typeof props.value !== "string" && typeof props.value !== "number")
      return React.createElement(pwType as never, props);
    for (const name of CHANGES) {
      const call = props[name];
      if (!isCaller(call)) continue;
      props[name] = (...args: unknown[]): Promise<unknown> => {
        const text = Object(args[0]).target?.value ?? args[0];
        const result = call(...args);
        if (typeof text !== "string") return result;
        const own = { text };
        // As a transition, to show together with the props that the call has led to.
        const end = (): void => React.startTransition(() => setTyped((last) => (last === own ? undefined : last)));
        setTyped(own);
        result.then(end, end);
        return result;
      };
    }
    return React.createElement(pwType as never, { ...props, value: typed?.text ?? props.value });
  };
}
