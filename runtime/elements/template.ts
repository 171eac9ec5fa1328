import { SPREAD_NAME, type TemplateTree } from "../protocol.ts";
import { takesAnyText } from "./attributes.ts";

export const CHILD = 0;
export const ATTRIBUTE = 1;
export const PROPERTY = 2;
export const LISTENER = 3;
/** A handler written in place: the template knows its listener, so a new closure needs no look at all. */
export const FIXED_LISTENER = 4;
export const SPREAD = 5;

/** Whether a hole of this kind holds a handler, as a function or as a bare closure. */
export function isHandlerIn(kind: number, value: unknown): boolean {
  return kind === FIXED_LISTENER || (kind === LISTENER && typeof value === "function");
}

export interface Hole {
  readonly kind: number;
  readonly name: string;
  /** For an attribute: a string needs no conversion. */
  readonly anyText: boolean;
  /** The index of the first hole on the same tag. */
  readonly tagStart: number;
  /** The tag that it is on or in. */
  readonly tag: TemplateTree;
  /** For a child: the tag has no other. */
  readonly isAlone: boolean;
}

/** What other folders keep about a template. Each adds its own fields. */
// biome-ignore lint/suspicious/noEmptyInterface: it is added to
export interface TemplateNotes {}

/** The static markup of a JSX expression. It has one root element, and holes in document order. */
export class Template {
  readonly tree: TemplateTree;
  readonly tag: string;
  readonly holes: Hole[] = [];
  /** The holes' kinds again, packed for the diff's inner loop. */
  readonly kinds: Uint8Array;
  readonly childHoles: number[];
  /** How many of its values the browser is sent. */
  readonly sentValues: number;
  readonly hasListeners: boolean;
  /** Made at run time for one tag: its values are its attributes and its children. */
  readonly generic: boolean;
  readonly notes: TemplateNotes = {};

  constructor(tree: TemplateTree) {
    this.tree = tree;
    this.tag = tree[0];
    this.generic = SPREAD_NAME in tree[1];
    collectHoles(tree, this.holes);
    this.kinds = Uint8Array.from(this.holes, (hole) => hole.kind);
    this.childHoles = this.holes.flatMap(({ kind }, index) => (kind === CHILD ? [index] : []));
    this.sentValues = this.holes.filter(({ kind }) => kind !== FIXED_LISTENER).length;
    this.hasListeners = this.holes.some((hole) => hole.kind >= LISTENER);
  }
}

export function childrenOf(tree: TemplateTree): (TemplateTree | string | 0)[] {
  return tree.slice(2) as (TemplateTree | string | 0)[];
}

/** The kind of hole that an entry of a template's attributes is, or undefined for a static attribute. */
export function kindOfEntry(name: string, value: string | number | null): number | undefined {
  if (name[0] === "@") return value === null ? LISTENER : FIXED_LISTENER;
  if (value !== null) return undefined;
  return name === SPREAD_NAME ? SPREAD : name[0] === "." ? PROPERTY : ATTRIBUTE;
}

function collectHoles(tree: TemplateTree, holes: Hole[]): void {
  const tagStart = holes.length;
  for (const [name, value] of Object.entries(tree[1])) {
    const kind = kindOfEntry(name, value);
    if (kind !== undefined)
      holes.push({ kind, name, anyText: takesAnyText(name), tagStart, tag: tree, isAlone: false });
  }
  for (const child of childrenOf(tree)) {
    if (child === 0)
      holes.push({ kind: CHILD, name: "", anyText: true, tagStart, tag: tree, isAlone: tree.length === 3 });
    else if (typeof child !== "string") collectHoles(child, holes);
  }
}

const templates = new Map<string, Template>();

/** Equal markup is one template wherever it is written, so that a switch between the two keeps the elements. */
export function template(tree: TemplateTree): Template {
  const id = JSON.stringify(tree);
  let known = templates.get(id);
  if (!known) {
    known = new Template(tree);
    templates.set(id, known);
  }
  return known;
}
