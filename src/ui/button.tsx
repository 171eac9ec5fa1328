import type { Child } from "../../runtime/elements/node.ts";
import { withEach } from "../../runtime/elements/pending-value.ts";
import { classesWith, type Extend, useStyled } from "./styled.ts";

export interface Look {
  /** Default: `primary` for a submit button, otherwise `secondary`. */
  variant?: "primary" | "secondary" | "ghost" | "danger";
  size?: "small" | "medium";
}

type ButtonProps =
  Extend<"button", Look & { href?: undefined }> | Extend<"a", Look & { href: string; disabled?: boolean }>;

const lookClass = classesWith("pw-button pw-");

function classOf(variant: Look["variant"], size: Look["size"], type: unknown): string {
  const own = lookClass(variant ?? (type === "submit" ? "primary" : "secondary"));
  return size === "small" ? `${own} pw-small` : own;
}

/** A link has no `disabled`, and is off when it has no address. */
function linkState({ href, disabled }: { href: string; disabled?: boolean }): object {
  const whenOff = (value: unknown): unknown => withEach([disabled], (isOff) => (isOff ? value : undefined));
  const address = withEach([disabled, href], (isOff, to) => (isOff ? undefined : to));
  return { disabled: undefined, href: address, role: whenOff("link"), "aria-disabled": whenOff(true) };
}

/**
 * A button, or with `href` a link that looks like one. It submits a form only with `type="submit"`.
 *
 * @example
 * <Button variant="danger" onClick={remove}>Delete</Button>
 */
export function Button({ variant, size, ...props }: ButtonProps): Child {
  const styled = useStyled<object>(withEach([variant, size, props.type], classOf), props);
  if (props.href !== undefined) return <a {...styled} {...(props.disabled !== undefined && linkState(props))} />;
  return <button {...styled} type={(props.type as "submit" | undefined) ?? "button"} />;
}
