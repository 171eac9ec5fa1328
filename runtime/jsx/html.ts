import type { UnsafeHtml } from "../elements/unsafe-html.ts";
import type { CrossOrigin, WithCamelCase } from "./attributes.ts";
import type { FormElements } from "./html-forms.ts";
import type { Html, Target, VoidHtml } from "./html-global.ts";
import type { Numeric } from "./value-types.ts";

type PlainTag =
  | ("abbr" | "address" | "article" | "aside" | "b" | "bdi" | "bdo" | "body" | "caption" | "cite" | "code" | "dd")
  | ("dfn" | "div" | "dl" | "dt" | "em" | "figcaption" | "figure" | "footer" | `h${1 | 2 | 3 | 4 | 5 | 6}` | "head")
  | ("header" | "hgroup" | "i" | "kbd" | "main" | "mark" | "menu" | "nav" | "noscript" | "p" | "picture" | "pre")
  | ("rp" | "rt" | "ruby" | "s" | "samp" | "search" | "section" | "small" | "span" | "strong" | "sub" | "summary")
  | ("sup" | "tbody" | "tfoot" | "thead" | "title" | "tr" | "u" | "ul" | "var");

type ReferrerPolicy =
  | ("" | "no-referrer" | "no-referrer-when-downgrade" | "origin" | "origin-when-cross-origin" | "same-origin")
  | ("strict-origin" | "strict-origin-when-cross-origin" | "unsafe-url");

type Loading = "eager" | "lazy";
type Size = Record<"width" | "height", Numeric>;

interface Fetched {
  crossOrigin: CrossOrigin;
  fetchPriority: "high" | "low" | "auto";
  referrerPolicy: ReferrerPolicy;
}

interface Hyperlink {
  download: boolean | string;
  href: string;
  hrefLang: string;
  interestFor: string;
  ping: string;
  referrerPolicy: ReferrerPolicy;
  rel: string;
  target: Target;
  type: string;
}

interface Iframe extends Size {
  allow: string;
  allowFullScreen: boolean;
  credentialless: boolean;
  frameBorder: Numeric;
  loading: Loading;
  name: string;
  referrerPolicy: ReferrerPolicy;
  sandbox: boolean | string;
  src: string;
  srcDoc: string | UnsafeHtml;
}

interface Image extends Fetched, Size {
  alt: string;
  decoding: "sync" | "async" | "auto";
  isMap: boolean;
  loading: Loading;
  sizes: string;
  src: string;
  srcSet: string;
  useMap: string;
}

interface Link extends Fetched {
  as: string;
  blocking: "render";
  color: string;
  disabled: boolean;
  href: string;
  hrefLang: string;
  imageSizes: string;
  imageSrcSet: string;
  integrity: string;
  media: string;
  rel: string;
  sizes: string;
  type: string;
}

interface Media {
  autoPlay: boolean;
  controls: boolean;
  controlsList: string;
  crossOrigin: CrossOrigin;
  disableRemotePlayback: boolean;
  loop: boolean;
  muted: boolean;
  preload: "" | "none" | "metadata" | "auto";
  src: string;
}

interface Script extends Fetched {
  async: boolean;
  blocking: "render";
  defer: boolean;
  integrity: string;
  noModule: boolean;
  src: string;
  type: string;
}

interface Template {
  shadowRootClonable: boolean;
  shadowRootDelegatesFocus: boolean;
  shadowRootMode: "open" | "closed";
  shadowRootSerializable: boolean;
}

interface Track {
  default: boolean;
  kind: "subtitles" | "captions" | "descriptions" | "chapters" | "metadata";
  label: string;
  src: string;
  srcLang: string;
}

interface Dialog {
  closedBy: "any" | "closerequest" | "none";
  /** `"modal"` opens it over a backdrop, with the rest of the page inert. */
  open: boolean | "modal";
}

// Obsolete in pages, but email clients still lay tables out by them.
interface TableLayout extends Size {
  align: "left" | "center" | "right" | "justify";
  bgColor: string;
}

interface Cell extends TableLayout {
  colSpan: Numeric;
  headers: string;
  rowSpan: Numeric;
  vAlign: "top" | "middle" | "bottom" | "baseline";
}

export interface HtmlElements extends Record<PlainTag, Html>, FormElements {
  a: Html<Hyperlink, WithCamelCase<{ "xlink:href": string }>>;
  area: VoidHtml<Hyperlink & { alt: string; coords: string; shape: "rect" | "circle" | "poly" | "default" }>;
  audio: Html<Media>;
  base: VoidHtml<{ href: string; target: Target }>;
  blockquote: Html<{ cite: string }>;
  br: VoidHtml;
  canvas: Html<Size>;
  col: VoidHtml<{ span: Numeric; width: Numeric }>;
  colgroup: Html<{ span: Numeric }>;
  data: Html<{ value: Numeric }>;
  del: Html<{ cite: string; dateTime: string }>;
  details: Html<{ name: string; open: boolean }>;
  dialog: Html<Dialog>;
  embed: VoidHtml<Size & { src: string; type: string }>;
  hr: VoidHtml;
  html: Html<{ prefix: string; xmlns: string }>;
  iframe: Html<Iframe>;
  img: VoidHtml<Image>;
  ins: Html<{ cite: string; dateTime: string }>;
  li: Html<{ value: Numeric }>;
  link: VoidHtml<Link>;
  map: Html<{ name: string }>;
  meta: VoidHtml<
    Record<"charSet" | "content" | "media" | "name" | "property", string>,
    WithCamelCase<{ "http-equiv": string }>
  >;
  object: Html<Size & Record<"data" | "form" | "name" | "type", string>>;
  ol: Html<{ reversed: boolean; start: Numeric; type: "1" | "a" | "A" | "i" | "I" }>;
  q: Html<{ cite: string }>;
  script: Html<Script>;
  slot: Html<{ name: string }>;
  source: VoidHtml<Size & Record<"media" | "sizes" | "src" | "srcSet" | "type", string>>;
  style: Html<{ blocking: "render"; media: string; type: string }>;
  table: Html<TableLayout & Record<"border" | "cellPadding" | "cellSpacing", Numeric>>;
  td: Html<Cell>;
  template: Html<Template>;
  th: Html<Cell & { abbr: string; scope: "row" | "col" | "rowgroup" | "colgroup" }>;
  time: Html<{ dateTime: string }>;
  track: VoidHtml<Track>;
  video: Html<Media & Size & { disablePictureInPicture: boolean; playsInline: boolean; poster: string }>;
  wbr: VoidHtml;
}
