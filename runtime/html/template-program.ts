import { VOID_TAGS } from "../elements/attributes.ts";
import { ATTRIBUTE, childrenOf, FIXED_LISTENER, kindOfEntry, LISTENER, type Template } from "../elements/template.ts";
import { escapeAttribute, escapeSingleQuoted, escapeText } from "../escape.ts";
import { CLOSE, MARKER, OPEN_HOLE, type TemplateTree } from "../protocol.ts";
import { utf8 } from "./buffer.ts";
import { ONLY_CONTENT } from "./markers.ts";

export const WRITE_CHILD = 0;
export const WRITE_ATTRIBUTE = 1;
export const WRITE_PROPERTY = 2;
export const WRITE_MARKER = 3;

/** In place of the hole of a marker's step, on the tag that may be an item. */
export const ROOT = -1;

export interface Step {
  /** Static HTML that comes before the step's own output. */
  readonly before: Uint8Array;
  /** For an attribute: its name, up to the opening quote. */
  readonly opening: Uint8Array;
  readonly write: number;
  readonly hole: number;
  /** For a marker: its JSON, between whose pieces go the values of these holes. */
  readonly marker: (string | number)[];
}

/** A template as bytes to copy, and steps between them. */
export interface Program {
  readonly steps: Step[];
  readonly end: Uint8Array;
}

/** `marked` adds what the client needs to adopt the HTML. */
export function programOf(template: Template, marked: boolean): Program {
  const index = marked ? 1 : 0;
  const { notes } = template;
  notes.programs ??= [];
  notes.programs[index] ??= compile(template, marked);
  return notes.programs[index];
}

/** For an attribute in single quotes. */
export function attributeJson(value: unknown): string {
  return escapeSingleQuoted(JSON.stringify(value));
}

export function attributeHtml(name: string, text: string | null): string {
  return text === null ? "" : ` ${name}="${escapeAttribute(text)}"`;
}

function joinTexts(pieces: Step["marker"]): Step["marker"] {
  const joined: Step["marker"] = [];
  for (const piece of pieces) {
    if (typeof piece === "string" && typeof joined.at(-1) === "string") joined[joined.length - 1] += piece;
    else joined.push(piece);
  }
  return joined;
}

function compile(template: Template, marked: boolean): Program {
  const steps: Step[] = [];
  let text = "";
  let nextHole = 0;

  function step(write: number, hole: number, marker: Step["marker"] = []): void {
    steps.push({ before: utf8(text), opening: utf8(` ${template.holes[hole]?.name}="`), write, hole, marker });
    text = "";
  }

  function openTag([tag, attributes]: TemplateTree, isRoot: boolean, ownsContent: boolean): void {
    text += `<${tag}`;
    const entries: Step["marker"][] = isRoot ? [[`"^":${template.holes.length}`]] : [];
    for (const [name, value] of Object.entries(attributes)) {
      const kind = kindOfEntry(name, value);
      if (kind === undefined) {
        text += attributeHtml(name, value as string);
        continue;
      }
      const hole = nextHole++;
      const isKnown = kind === ATTRIBUTE || kind === FIXED_LISTENER;
      if (kind < LISTENER) step(kind === ATTRIBUTE ? WRITE_ATTRIBUTE : WRITE_PROPERTY, hole);
      entries.push([`${JSON.stringify(name)}:`, isKnown ? `${value ?? 0}` : hole]);
    }
    if (ownsContent) entries.push(['"":0']);
    const marker = joinTexts(["{", ...entries.flatMap((entry, index) => (index ? [",", ...entry] : entry)), "}"]);
    if (marked && marker[0] === ONLY_CONTENT) text += ` ${MARKER}`;
    else if (marked && entries.length) step(WRITE_MARKER, isRoot ? ROOT : 0, marker);
    text += ">";
  }

  function element(tree: TemplateTree, isRoot: boolean): void {
    const children = childrenOf(tree);
    const ownsContent = children.length === 1 && children[0] === 0;
    const commented = marked && !ownsContent;
    openTag(tree, isRoot, ownsContent);
    for (const child of children) {
      if (typeof child === "string") text += escapeText(child);
      else if (child) element(child, false);
      else {
        if (commented) text += `<!--${OPEN_HOLE}-->`;
        step(WRITE_CHILD, nextHole++);
        if (commented) text += `<!--${CLOSE}-->`;
      }
    }
    if (!VOID_TAGS.has(tree[0])) text += `</${tree[0]}>`;
  }

  element(template.tree, true);
  return { steps, end: utf8(text) };
}

declare module "../elements/template.ts" {
  interface TemplateNotes {
    /** How it is written as HTML: plain, and marked. */
    programs?: Program[];
  }
}
