import { createElement } from "../../runtime/create-element.ts";
import type { ComponentProps } from "../../runtime/jsx/index.ts";
import type { Child } from "../../runtime/node.ts";
import { type Extend, useStyled } from "./styled.ts";

/**
 * A table that scrolls sideways where it does not fit. Its children are the native `<thead>` and `<tbody>`.
 *
 * @example
 * <Table caption="Orders"><tbody><tr><td>Tea</td></tr></tbody></Table>
 */
export function Table({ caption, children, ...props }: Extend<"table", { caption?: Child }>): Child {
  const table = useStyled(
    "table",
    "pw-table",
    props,
    caption ? createElement("caption", null, caption) : null,
    children,
  );
  // What scrolls must be within reach of the keyboard.
  return createElement("div", { class: "pw-scroll", tabindex: 0 }, table);
}

/**
 * Code in a line of text, or with `block` a listing that keeps its lines.
 *
 * @example
 * <Code block>{source}</Code>
 */
export function Code({ block, children, ...props }: Extend<"code", { block?: boolean }>): Child {
  const content = block ? createElement("code", null, children) : children;
  return useStyled(block ? "pre" : "code", "pw-code", block ? { tabindex: 0, ...props } : props, content);
}

/**
 * A bar from 0 to `max`, which is 1 by default. Without `value` it shows that the length is unknown.
 *
 * @example
 * <Progress value={file.progress} aria-label={file.name} />
 */
export function Progress(props: ComponentProps<"progress">): Child {
  return useStyled("progress", "pw-progress", props);
}
