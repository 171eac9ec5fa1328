import type { Child } from "../../runtime/elements/node.ts";
import { useId } from "../../runtime/hooks/use-memo.ts";
import { useAsset } from "./assets.ts";
import { type Extend, useStyled } from "./styled.ts";

interface TooltipProps {
  text: Child;
  /** Where there is room. Default: `top`. */
  side?: "top" | "right" | "bottom" | "left";
}

/**
 * Describes the control that is its child, while that has the pointer or the focus.
 *
 * @example
 * <Tooltip text="Removes it for everybody"><Button>Delete</Button></Tooltip>
 */
export function Tooltip({ text, side = "top", children, ...props }: Extend<"span", TooltipProps>): Child {
  useAsset("floating");
  useAsset("tooltip");
  const id = useId();
  return (
    <span {...useStyled("pw-tooltip", props)}>
      {children}
      <span id={id} class="pw-floating pw-tip" role="tooltip" popover="manual" data-placement={side}>
        {text}
      </span>
    </span>
  );
}
