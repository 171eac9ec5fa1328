import type { ElementProps } from "./attributes.ts";
import type { Numeric } from "./value-types.ts";

type Global = "mathbackground" | "mathcolor" | "mathsize" | "mathvariant" | "scriptlevel";

/** A MathML element. Its `Flags` are the words "true" and "false": being present does not switch one on. */
type MathMl<Names extends string = never, Flags extends string = never> = ElementProps<
  Record<Global | Names, Numeric> & Record<"displaystyle" | Flags, "true" | "false"> & { dir: "ltr" | "rtl" }
>;

type PlainTag =
  | ("merror" | "mi" | "mmultiscripts" | "mn" | "mphantom" | "mprescripts" | "mroot" | "mrow" | "ms" | "msqrt")
  | ("mstyle" | "msub" | "msubsup" | "msup" | "mtext" | "semantics");

type Extent = "width" | "height" | "depth";
type Alignment = "columnalign" | "rowalign";

export interface MathMlElements extends Record<PlainTag, MathMl> {
  annotation: MathMl<"encoding">;
  "annotation-xml": MathMl<"encoding">;
  maction: MathMl<"actiontype" | "selection">;
  math: MathMl<"alttext" | "display" | "xmlns">;
  menclose: MathMl<"notation">;
  mfrac: MathMl<"linethickness">;
  mo: MathMl<
    "form" | "lspace" | "rspace" | "maxsize" | "minsize",
    "accent" | "fence" | "largeop" | "movablelimits" | "separator" | "stretchy" | "symmetric"
  >;
  mover: MathMl<never, "accent">;
  mpadded: MathMl<Extent | "lspace" | "voffset">;
  mspace: MathMl<Extent>;
  mtable: MathMl<Alignment | `${"column" | "row"}${"lines" | "spacing"}` | "align" | "frame" | "width">;
  mtd: MathMl<Alignment | "columnspan" | "rowspan">;
  mtr: MathMl<Alignment>;
  munder: MathMl<never, "accentunder">;
  munderover: MathMl<never, "accent" | "accentunder">;
}
