import type { ReactType } from "../elements/node.ts";
import type { ElementProps, WithLowercase } from "./attributes.ts";
import type { Suggest, TrueOrFalse } from "./value-types.ts";

interface GlobalAttributes {
  accessKey: string;
  autoCapitalize: "off" | "none" | "on" | "sentences" | "words" | "characters";
  autoCorrect: "on" | "off";
  contentEditable: TrueOrFalse | "" | "plaintext-only";
  dir: "ltr" | "rtl" | "auto";
  draggable: TrueOrFalse;
  enterKeyHint: "enter" | "done" | "go" | "next" | "previous" | "search" | "send";
  exportParts: string;
  hidden: boolean | "" | "hidden" | "until-found";
  inert: boolean;
  inputMode: "none" | "text" | "decimal" | "numeric" | "tel" | "search" | "email" | "url";
  is: string;
  itemID: string;
  itemProp: string;
  itemRef: string;
  itemScope: boolean;
  itemType: string;
  lang: string;
  part: string;
  popover: boolean | "" | "auto" | "manual" | "hint";
  slot: string;
  spellCheck: TrueOrFalse;
  title: string;
  translate: "yes" | "no";
  writingSuggestions: TrueOrFalse;
}

export type Target = Suggest<"_self" | "_blank" | "_parent" | "_top">;

/** An HTML element. `Own` is listed in React's spelling; `Exact` holds the names that have no lowercase twin. */
export type Html<Own = unknown, Exact = unknown, EventExtra = unknown> = ElementProps<
  WithLowercase<GlobalAttributes & Own> & Exact,
  EventExtra
>;

/** An HTML element that has no end tag. */
export type VoidHtml<Own = unknown, Exact = unknown> = Html<Own, Exact> & { children?: undefined | ReactType<"node"> };
