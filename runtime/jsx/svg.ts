import type { CrossOrigin, ElementProps, WithCamelCase, WithLowercase } from "./attributes.ts";
import type { Numeric } from "./value-types.ts";

type Presentation =
  | ("alignment-baseline" | "baseline-shift" | "clip" | `clip-${"path" | "rule"}` | "color" | "cursor" | "direction")
  | (`color-interpolation${"" | "-filters"}` | "display" | "dominant-baseline" | "fill" | "filter" | "opacity")
  | (`fill-${"opacity" | "rule"}` | `flood-${"color" | "opacity"}` | `stop-${"color" | "opacity"}`)
  | `font-${"family" | "size" | "size-adjust" | "stretch" | "style" | "variant" | "weight"}`
  | (`${"color" | "image" | "shape" | "text"}-rendering` | `${"letter" | "word"}-spacing` | "lighting-color")
  | (`marker-${"start" | "mid" | "end"}` | "mask" | "mask-type" | "overflow" | "paint-order" | "pointer-events")
  | ("stroke" | `stroke-${"dasharray" | "dashoffset" | "linecap" | "linejoin" | "miterlimit" | "opacity" | "width"}`)
  | (`text-${"anchor" | "decoration" | "overflow"}` | "transform" | "transform-origin" | "unicode-bidi")
  | ("vector-effect" | "visibility" | "white-space" | "writing-mode");

type Core = "lang" | "xml:lang" | "xml:space" | "xmlns" | "requiredExtensions" | "systemLanguage";

/** An SVG element. Names such as `viewBox` are case-sensitive, so only those with `-` or `:` get a second spelling. */
type Svg<Names extends string = never, Others = unknown> = ElementProps<
  WithCamelCase<Record<Presentation | Core | Names, Numeric>> & Others
>;

type Box = "x" | "y" | "width" | "height";
type Href = "href" | "xlink:href";
type Viewport = "viewBox" | "preserveAspectRatio";
type Line = "x1" | "y1" | "x2" | "y2";
type Gradient = Href | "gradientTransform" | "gradientUnits" | "spreadMethod";
type TextLength = "lengthAdjust" | "textLength";
type Text = TextLength | "x" | "y" | "dx" | "dy" | "rotate";
type Fetched = WithLowercase<{ crossOrigin: CrossOrigin }>;

type Timing = Href | "begin" | "dur" | "end" | "min" | "max" | "restart" | "repeatCount" | "repeatDur";
type Animation =
  | (Timing | "accumulate" | "additive" | "attributeName" | "attributeType" | "by" | "calcMode" | "from")
  | ("keySplines" | "keyTimes" | "to" | "values");

type Primitive = Box | "result";
type Effect = Primitive | "in";
type Lighting = Effect | "surfaceScale" | "kernelUnitLength";
type Kernel = "bias" | "divisor" | "edgeMode" | "kernelMatrix" | "kernelUnitLength" | "order" | "preserveAlpha";
type Transfer = "type" | "tableValues" | "slope" | "intercept" | "amplitude" | "exponent" | "offset";
type Axis = "X" | "Y" | "Z";

/** `a`, `script`, `style` and `title` are shared with HTML, and typed there. */
export interface SvgElements extends Record<`feFunc${"R" | "G" | "B" | "A"}`, Svg<Transfer>> {
  animate: Svg<Animation>;
  animateMotion: Svg<Animation | "keyPoints" | "origin" | "path" | "rotate">;
  animateTransform: Svg<Animation | "type">;
  circle: Svg<"cx" | "cy" | "r" | "pathLength">;
  clipPath: Svg<"clipPathUnits">;
  defs: Svg;
  desc: Svg;
  ellipse: Svg<"cx" | "cy" | "rx" | "ry" | "pathLength">;
  feBlend: Svg<Effect | "in2" | "mode">;
  feColorMatrix: Svg<Effect | "type" | "values">;
  feComponentTransfer: Svg<Effect>;
  feComposite: Svg<Effect | "in2" | "operator" | `k${1 | 2 | 3 | 4}`>;
  feConvolveMatrix: Svg<Effect | Kernel | "targetX" | "targetY">;
  feDiffuseLighting: Svg<Lighting | "diffuseConstant">;
  feDisplacementMap: Svg<Effect | "in2" | "scale" | "xChannelSelector" | "yChannelSelector">;
  feDistantLight: Svg<"azimuth" | "elevation">;
  feDropShadow: Svg<Effect | "dx" | "dy" | "stdDeviation">;
  feFlood: Svg<Primitive>;
  feGaussianBlur: Svg<Effect | "edgeMode" | "stdDeviation">;
  feImage: Svg<Primitive | Href | "preserveAspectRatio", Fetched>;
  feMerge: Svg<Primitive>;
  feMergeNode: Svg<"in">;
  feMorphology: Svg<Effect | "operator" | "radius">;
  feOffset: Svg<Effect | "dx" | "dy">;
  fePointLight: Svg<Lowercase<Axis>>;
  feSpecularLighting: Svg<Lighting | "specularConstant" | "specularExponent">;
  feSpotLight: Svg<Lowercase<Axis> | `pointsAt${Axis}` | "limitingConeAngle" | "specularExponent">;
  feTile: Svg<Effect>;
  feTurbulence: Svg<Primitive | "baseFrequency" | "numOctaves" | "seed" | "stitchTiles" | "type">;
  filter: Svg<Box | "filterUnits" | "primitiveUnits">;
  foreignObject: Svg<Box>;
  g: Svg;
  image: Svg<Box | Href | "preserveAspectRatio" | "decoding", Fetched>;
  line: Svg<Line | "pathLength">;
  linearGradient: Svg<Gradient | Line>;
  marker: Svg<Viewport | `marker${"Width" | "Height" | "Units"}` | "orient" | "refX" | "refY">;
  mask: Svg<Box | "maskContentUnits" | "maskUnits">;
  metadata: Svg;
  mpath: Svg<Href>;
  path: Svg<"d" | "pathLength">;
  pattern: Svg<Box | Href | Viewport | `pattern${"ContentUnits" | "Transform" | "Units"}`>;
  polygon: Svg<"points" | "pathLength">;
  polyline: Svg<"points" | "pathLength">;
  radialGradient: Svg<Gradient | "cx" | "cy" | "r" | "fx" | "fy" | "fr">;
  rect: Svg<Box | "rx" | "ry" | "pathLength">;
  set: Svg<Timing | "attributeName" | "to">;
  stop: Svg<"offset">;
  svg: Svg<Box | Viewport | "baseProfile" | "version" | "xmlns:xlink", { focusable: "true" | "false" | "auto" }>;
  switch: Svg;
  symbol: Svg<Box | Viewport | "refX" | "refY">;
  text: Svg<Text>;
  textPath: Svg<Href | TextLength | "method" | "path" | "side" | "spacing" | "startOffset">;
  tspan: Svg<Text>;
  use: Svg<Box | Href>;
  view: Svg<Viewport>;
}
