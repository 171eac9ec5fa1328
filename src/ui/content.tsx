import type { Child } from "../../runtime/elements/node.ts";
import { withEach } from "../../runtime/elements/pending-value.ts";
import type { ComponentProps } from "../../runtime/jsx/index.ts";
import { classesWith, type Extend, useStyled } from "./styled.ts";

/**
 * A table that scrolls sideways where it does not fit. Its children are the native `<thead>` and `<tbody>`.
 *
 * @example
 * <Table caption="Orders"><tbody><tr><td>Tea</td></tr></tbody></Table>
 */
export function Table({ caption, children, ...props }: Extend<"table", { caption?: Child }>): Child {
  return (
    // What scrolls must be within reach of the keyboard.
    <div class="pw-scroll" tabindex={0}>
      <table {...useStyled("pw-table", props)}>
        {caption ? <caption>{caption}</caption> : null}
        {children}
      </table>
    </div>
  );
}

/**
 * Code in a line of text, or with `block` a listing that keeps its lines.
 *
 * @example
 * <Code block>{source}</Code>
 */
export function Code({ block, children, ...props }: Extend<"code", { block?: boolean }>): Child {
  const styled = useStyled("pw-code", props);
  if (!block) return <code {...styled}>{children}</code>;
  return (
    // What scrolls must be within reach of the keyboard.
    <pre tabindex={0} {...styled}>
      <code>{children}</code>
    </pre>
  );
}

/**
 * A bar from 0 to `max`, which is 1 by default. Without `value` it shows that the length is unknown.
 *
 * @example
 * <Progress value={file.progress} aria-label={file.name} />
 */
export function Progress(props: ComponentProps<"progress">): Child {
  return <progress {...useStyled("pw-progress", props)} />;
}

const badgeClass = classesWith("pw-badge pw-");

/**
 * A short label for a state or a count.
 *
 * @example
 * <Badge tone="success">Paid</Badge>
 */
export function Badge({
  tone = "neutral",
  ...props
}: Extend<"span", { tone?: "neutral" | "info" | "success" | "warning" | "danger" }>): Child {
  return <span {...useStyled(withEach([tone], badgeClass), props)} />;
}
