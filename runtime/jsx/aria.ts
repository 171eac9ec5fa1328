import type { Numeric, Suggest, TrueOrFalse } from "./value-types.ts";

type WidgetRole =
  | ("button" | "checkbox" | "combobox" | "grid" | "gridcell" | "link" | "listbox" | "menu" | "menubar" | "menuitem")
  | ("menuitemcheckbox" | "menuitemradio" | "option" | "progressbar" | "radio" | "radiogroup" | "scrollbar")
  | ("searchbox" | "slider" | "spinbutton" | "switch" | "tab" | "tablist" | "tabpanel" | "textbox" | "tree")
  | ("treegrid" | "treeitem" | "alertdialog" | "dialog");

type StructureRole =
  | ("application" | "article" | "cell" | "columnheader" | "document" | "feed" | "figure" | "group" | "heading")
  | ("img" | "list" | "listitem" | "math" | "meter" | "none" | "note" | "presentation" | "row" | "rowgroup")
  | ("rowheader" | "separator" | "table" | "toolbar" | "tooltip");

type LandmarkRole = "banner" | "complementary" | "contentinfo" | "form" | "main" | "navigation" | "region" | "search";
type LiveRole = "alert" | "log" | "marquee" | "status" | "timer";

type Flag =
  | ("atomic" | "busy" | "disabled" | "expanded" | "hidden" | "modal" | "multiline" | "multiselectable")
  | ("readonly" | "required" | "selected");

type Count =
  | ("colcount" | "colindex" | "colspan" | "level" | "posinset" | "rowcount" | "rowindex" | "rowspan" | "setsize")
  | ("valuemax" | "valuemin" | "valuenow");

type Text =
  | ("activedescendant" | "braillelabel" | "brailleroledescription" | "colindextext" | "controls" | "describedby")
  | ("description" | "details" | "errormessage" | "flowto" | "keyshortcuts" | "label" | "labelledby" | "owns")
  | ("placeholder" | "relevant" | "roledescription" | "rowindextext" | "valuetext");

export interface AriaAttributes
  extends Record<`aria-${Flag}`, TrueOrFalse>,
    Record<`aria-${Count}`, Numeric>,
    Record<`aria-${Text}`, string> {
  // Open, because a role may be a list of fallbacks or come from an extension such as `doc-toc`.
  role: Suggest<WidgetRole | StructureRole | LandmarkRole | LiveRole>;
  "aria-autocomplete": "none" | "inline" | "list" | "both";
  "aria-checked": TrueOrFalse | "mixed";
  "aria-current": TrueOrFalse | "page" | "step" | "location" | "date" | "time";
  "aria-haspopup": TrueOrFalse | "menu" | "listbox" | "tree" | "grid" | "dialog";
  "aria-invalid": TrueOrFalse | "grammar" | "spelling";
  "aria-live": "off" | "polite" | "assertive";
  "aria-orientation": "horizontal" | "vertical";
  "aria-pressed": TrueOrFalse | "mixed";
  "aria-sort": "none" | "ascending" | "descending" | "other";
}
