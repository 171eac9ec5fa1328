import type { Properties } from "csstype";
import type { EventProps } from "../elements/events.ts";
import type { Child, Key, ReactType } from "../elements/node.ts";
import type { AriaAttributes } from "./aria.ts";
import type { Numeric } from "./value-types.ts";

/** Any attribute may be left out, or switched off with `null` or `undefined`. */
export type Optional<Attributes> = { [Name in keyof Attributes]?: Attributes[Name] | null | undefined };

/** Adds HTML's spelling to attributes listed in React's: `tabindex` beside `tabIndex`. */
export type WithLowercase<Attributes> = Attributes & {
  [Name in keyof Attributes & string as Lowercase<Name>]: Attributes[Name];
};

/** Adds React's spelling to attributes listed in the markup's: `strokeWidth` beside `stroke-width`. */
export type WithCamelCase<Attributes> = Attributes & {
  [Name in keyof Attributes & string as CamelCase<Name>]: Attributes[Name];
};

type CamelCase<Name> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Name extends `${infer Prefix}:${infer Local}`
    ? `${Prefix}${Capitalize<Local>}`
    : Name;

export type CrossOrigin = "" | "anonymous" | "use-credentials";

/**
 * What `style` takes as an object.
 *
 * @example
 * const card: CSSProperties = { padding: 8, backgroundColor: "white", "--accent": "teal" };
 */
export interface CSSProperties extends Optional<Properties<number | (string & {})>> {
  [custom: `--${string}`]: string | number | null | undefined;
}

type CoreAttributes = WithLowercase<{ autoFocus: boolean; id: string; nonce: string; tabIndex: Numeric }>;

/** What HTML, SVG and MathML elements all take. */
export interface CommonProps extends Optional<CoreAttributes>, Optional<AriaAttributes> {
  key?: Key | null | undefined;
  /** The children are rendered once, and then belong to a script in the browser. */
  unmanaged?: boolean | null | undefined;
  /** As in React: `{ __html }` goes into the page as it is, in place of children. */
  dangerouslySetInnerHTML?: { __html: string } | null | undefined;
  /** They are React's, and do nothing. */
  suppressHydrationWarning?: boolean | undefined;
  suppressContentEditableWarning?: boolean | undefined;
  class?: string | false | null | undefined;
  className?: string | false | null | undefined;
  style?: CSSProperties | string | null | undefined;
  [data: `data-${string}`]: string | number | bigint | boolean | null | undefined;
}

/** The props of an element with its own `Attributes`, whose events also carry `EventExtra`. */
export type ElementProps<Attributes, EventExtra = unknown> = WithReact<
  CommonProps & EventProps<EventExtra> & Optional<Attributes> & { children?: Child }
>;

type Their<Name, Elements = ReactType<"elements">> = Elements extends unknown
  ? Name extends keyof Elements
    ? Elements[Name]
    : never
  : never;

type EventOf<Handler> = Handler extends (event: infer Event) => unknown ? Event : never;

/** With `pagewire({ react: true })`, a prop also takes what React's does, and an event has the fields of both. */
type WithReact<Props> = [ReactType<"elements">] extends [never]
  ? Props
  : {
      [Name in keyof Props]: Name extends `on${string}`
        ? Name extends keyof ReactType<"handlers">
          ? ((event: EventOf<Props[Name]> & EventOf<ReactType<"handlers">[Name]>) => unknown) | false | null | undefined
          : Props[Name] | Their<Name>
        : Props[Name] | Their<Name>;
    } & { ref?: unknown };
