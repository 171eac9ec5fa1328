import { escapeText } from "../escape.ts";
import { words } from "../words.ts";
import { styleText } from "./style.ts";
import { UnsafeHtml } from "./unsafe-html.ts";

/** An element's attributes, properties and handlers by template name, converted, with absent ones left out. */
export type Attributes = Record<string, unknown>;

export const VOID_TAGS: Set<string> = words("area base br col embed hr img input link meta param source track wbr");

export const DROPS_FIRST_NEWLINE: Set<string> = words("pre listing textarea");

const SVG_CAMEL_CASE = words(
  "allowReorder autoReverse externalResourcesRequired attributeName attributeType baseFrequency baseProfile calcMode clipPathUnits diffuseConstant edgeMode filterUnits " +
    "glyphRef gradientTransform gradientUnits kernelMatrix kernelUnitLength keyPoints keySplines keyTimes " +
    "lengthAdjust limitingConeAngle markerHeight markerUnits markerWidth maskContentUnits maskUnits numOctaves " +
    "pathLength patternContentUnits patternTransform patternUnits pointsAtX pointsAtY pointsAtZ preserveAlpha " +
    "preserveAspectRatio primitiveUnits refX refY repeatCount repeatDur requiredExtensions requiredFeatures " +
    "specularConstant specularExponent spreadMethod startOffset stdDeviation stitchTiles surfaceScale " +
    "systemLanguage tableValues targetX targetY textLength viewBox viewTarget xChannelSelector yChannelSelector " +
    "zoomAndPan",
);

/** The first words of the attributes that are written with hyphens. */
const HYPHENATED = new RegExp(
  "^(?:accent|accept|alignment|arabic|baseline|cap|clip|color(?=[IRP])|dominant|enable|fill|flood|font|glyph|horiz|http|" +
    "image(?=R)|letter|lighting|marker|mask|overline|paint|pointer|rendering|shape|stop|strikethrough|stroke|text|transform|" +
    "underline|unicode|units|v|vector|vert|white|word|writing(?=M)|x)[A-Z]",
);

const ALIASES = new Map([
  ["className", "class"],
  ["htmlFor", "for"],
  ["defaultValue", "value"],
  ["defaultChecked", "checked"],
  ["unmanaged", "data-unmanaged"],
]);

/** State that the user can change, and which therefore has to be set as a property too. */
const PROPERTIES = new Map([
  ["input", words("value checked indeterminate")],
  ["textarea", words("value")],
  ["select", words("value")],
  ["option", words("selected")],
  ["details", words("open")],
  ["dialog", words("open")],
  ["video", words("muted")],
  ["audio", words("muted")],
]);

const NO_ATTRIBUTES = words("ref suppressHydrationWarning suppressContentEditableWarning dangerouslySetInnerHTML");

const VALID_NAME = /^[a-z_][\w:.-]*$/i;

/**
 * The name that a prop has in a template: an attribute, `.property` or `@event`. Undefined for a name that no
 * attribute can have, so that keys spread from data cannot break out of the tag.
 */
export function nameOfProp(tag: string, prop: string): string | undefined {
  if (prop.startsWith("on") && /^on[A-Z:]/.test(prop)) return `@${eventName(prop)}`;
  if (PROPERTIES.get(tag)?.has(prop)) return `.${prop}`;
  const alias = ALIASES.get(prop);
  if (alias) return alias;
  if (NO_ATTRIBUTES.has(prop)) return undefined;
  // "on…" would be an inline handler, and "_pw" would forge the client's own marker.
  if (!VALID_NAME.test(prop) || /^(?:on[a-z]+$|_pw$)/i.test(prop)) return undefined;
  if (SVG_CAMEL_CASE.has(prop)) return prop;
  if (HYPHENATED.test(prop)) return prop.replace(/[A-Z]/g, "-$&").toLowerCase();
  return prop.replace(/^(xlink|xmlns|xml)(?=[A-Z])/, "$1:").toLowerCase();
}

function eventName(prop: string): string {
  if (prop[2] === ":") return prop.slice(3);
  if (/^on(?:Window|Document):/.test(prop)) return prop[2].toLowerCase() + prop.slice(3);
  if (prop === "onClickOutside") return "outside:click";
  const captured = /^(?!on(?:Got|Lost)PointerCapture$)(on.+)Capture$/.exec(prop)?.[1];
  if (captured) return `capture:${eventName(captured)}`;
  return prop
    .slice(2)
    .replace(/^(Window|Document)(?=[A-Z])/, "$1:")
    .replace("DoubleClick", "DblClick")
    .toLowerCase();
}

/** A property's value. Only null leaves the control to the user. */
export type PropertyValue = string | string[] | boolean | null;

export function propertyValue(name: string, value: unknown): PropertyValue {
  if (value == null) return null;
  if (name === ".value") return Array.isArray(value) ? value.map(String) : String(value);
  return value === "modal" ? value : Boolean(value);
}

const SPELLED_OUT =
  /^(?:aria-|data-(?!unmanaged$)|(?:draggable|spellcheck|contenteditable|writingsuggestions|preserveAlpha|focusable|autoReverse|externalResourcesRequired)$)/;

const BOOLEAN = words(
  "allowfullscreen async autofocus autoplay checked controls data-unmanaged default defer disabled formnovalidate " +
    "inert ismap itemscope loop multiple muted nomodule novalidate open playsinline readonly required reversed selected " +
    "disablepictureinpicture disableremoteplayback",
);

/** Attributes that a browser may follow as a URL. The last four can animate an SVG link's `href`. */
const URLS = words("href src action formaction data xlink:href to from by values");

/** Whether a string given for this attribute goes into the page as it is. */
export function takesAnyText(name: string): boolean {
  return name[0] !== "." && name !== "srcdoc" && !URLS.has(name) && !BOOLEAN.has(name);
}

/** An attribute's text, or null if it is left out. */
export function attributeValue(name: string, value: unknown): string | null {
  if (value == null || typeof value === "function" || typeof value === "symbol") return null;
  if (BOOLEAN.has(name) || (name === "hidden" && typeof value !== "string")) return value ? "" : null;
  // A browser would fetch the page itself.
  if (name === "src" && value === "") return null;
  if (typeof value === "boolean") return SPELLED_OUT.test(name) ? String(value) : value ? "" : null;
  if (name === "style" && typeof value === "object") return styleText(value) || null;
  if (name === "srcdoc") return value instanceof UnsafeHtml ? value.html : escapeText(String(value));
  const text = String(value);
  return URLS.has(name) && isScriptUrl(name, text) ? "about:blank#blocked" : text;
}

function isScriptUrl(name: string, text: string): boolean {
  if (!text.includes(":")) return false;
  // URL parsers skip control characters and spaces before the scheme, and tabs and line breaks inside it.
  const squeezed = text.replace(/[^!-\uffff]/g, "");
  return (name === "values" ? /(?:^|;)javascript:/i : /^javascript:/i).test(squeezed);
}
