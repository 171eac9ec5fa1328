import type { Component, Key, ReactOutput, ReactType, VNode } from "../elements/node.ts";
import type { HtmlElements } from "./html.ts";
import type { Html } from "./html-global.ts";
import type { MathMlElements } from "./mathml.ts";
import type { SvgElements } from "./svg.ts";

export type { CSSProperties } from "./attributes.ts";

/** What TypeScript checks JSX against. */
export declare namespace JSX {
  type Element = VNode;

  /** What may stand as a tag. Islands and libraries have React's types. */
  type ElementType =
    Extract<keyof IntrinsicElements, string> | Component<never> | ((props: never) => ReactOutput) | ReactType<"class">;

  /** An async component may not. */
  type LibraryManagedAttributes<Type, Props> = [Type] extends [(props: never) => Promise<unknown>]
    ? [Type] extends [(props: never) => string]
      ? Props
      : Props & { "A component cannot be async. Read a promise with use()": never }
    : Props;

  interface ElementAttributesProperty {
    props: unknown;
  }

  interface ElementChildrenAttribute {
    children: unknown;
  }

  interface IntrinsicAttributes {
    key?: Key | null | undefined;
  }

  /**
   * Every tag and its props. A custom element takes any attribute until you declare it.
   *
   * @example
   * declare module "pagewire/jsx-runtime" {
   *   namespace JSX {
   *     interface IntrinsicElements {
   *       "star-rating": ComponentProps<"span"> & { stars: number };
   *     }
   *   }
   * }
   */
  interface IntrinsicElements extends HtmlElements, SvgElements, MathMlElements {
    // A declared custom element must fit this signature too, and only the bare `Html` lets one made of interfaces fit.
    [custom: `${string}-${string}`]: Html | (Html & { [attribute: string]: unknown });
  }
}

/**
 * The props of a tag or of a component.
 *
 * @example
 * function Button(props: ComponentProps<"button">) {
 *   return <button type="button" {...props} />;
 * }
 */
export type ComponentProps<Type extends JSX.ElementType> = Type extends keyof JSX.IntrinsicElements
  ? JSX.IntrinsicElements[Type]
  : Type extends (props: infer Props) => unknown
    ? Props
    : never;
