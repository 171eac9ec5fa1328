import { withEach } from "../../runtime/elements/pending-value.ts";
import type { ComponentProps, JSX } from "../../runtime/jsx/index.ts";
import { useAsset } from "./assets.ts";

/** The props of a native element, with a component's own in place of those of the same name. */
export type Extend<Tag extends keyof JSX.IntrinsicElements, Own> = Omit<ComponentProps<Tag>, keyof Own> & Own;

/** A step on the theme's scale of spaces, each a quarter of a rem by default. */
export type Gap = 0 | 1 | 2 | 3 | 4 | 6 | 8 | 12;

interface Classes {
  class?: unknown;
  className?: unknown;
}

/** The component's own class, and then the caller's. It also puts the kit's stylesheet on the page. */
function useClass(own: string, { class: given, className }: Classes): string {
  useAsset("ui.css");
  if (given === undefined && className === undefined) return own;
  return withEach([own, given, className], (...names) => names.filter(Boolean).join(" "));
}

/** The caller's native props, with the component's own class first. */
export function useStyled<Props extends object>(
  ownClass: string,
  props: Props,
): Omit<Props, "class" | "className"> & { class: string } {
  // A spread with a property after it is several times slower.
  const styled: Props & Classes = Object.assign({}, props);
  styled.class = useClass(ownClass, props);
  if (styled.className !== undefined) styled.className = styled.class;
  return styled as Props & { class: string };
}

/** Gives the same string for the same ending each time, which the diff compares at no cost. */
export function classesWith(start: string): (ending: string) => string {
  const known = new Map<string, string>();
  return (ending) => {
    if (known.size < 20 && !known.has(ending)) known.set(ending, start + ending);
    return known.get(ending) ?? start + ending;
  };
}

/** Puts CSS variables before the caller's `style`, which may be an object or a string. */
export function withVariables<Props extends { style?: unknown }>(
  props: Props,
  variables: Record<string, string | number | undefined>,
): Props {
  if (Object.values(variables).every((value) => value === undefined)) return props;
  const names = Object.keys(variables);
  const style = withEach([props.style, ...Object.values(variables)], (own, ...values) => {
    const entries = values.flatMap((value, index) => (value === undefined ? [] : [[names[index], `${value}`]]));
    if (typeof own === "string") return [...entries.map((entry) => entry.join(":")), own].join(";");
    return { ...Object.fromEntries(entries), ...(own as object) };
  });
  return { ...props, style };
}
