import type { ComponentProps, JSX } from "../../runtime/jsx/index.ts";
import { useAsset } from "./assets.ts";

/** The props of a native element, with a component's own in place of those of the same name. */
export type Extend<Tag extends keyof JSX.IntrinsicElements, Own> = Omit<ComponentProps<Tag>, keyof Own> & Own;

/** A step on the theme's scale of spaces, each a quarter of a rem by default. */
export type Gap = 0 | 1 | 2 | 3 | 4 | 6 | 8 | 12;

/** The caller's native props, with the component's own class first. It also puts the kit's stylesheet on the page. */
export function useStyled<Props extends object>(
  ownClass: string,
  props: Props,
): Omit<Props, "class" | "className"> & { class: string } {
  useAsset("ui.css");
  const { class: given, className, ...others } = props as Props & { class?: string; className?: string };
  return { ...others, class: [ownClass, given, className].filter(Boolean).join(" ") };
}

/** Puts CSS variables before the caller's `style`, which may be an object or a string. */
export function withVariables<Props extends { style?: unknown }>(
  props: Props,
  variables: Record<string, string | number | undefined>,
): Props {
  const entries = Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  if (!entries.length) return props;
  const { style } = props;
  return typeof style === "string"
    ? { ...props, style: [...entries.map((entry) => entry.join(":")), style].join(";") }
    : { ...props, style: { ...Object.fromEntries(entries), ...(style as object) } };
}
