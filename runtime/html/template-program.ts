import { VOID_TAGS } from "../elements/attributes.ts";
import { ATTRIBUTE, childrenOf, FIXED_LISTENER, kindOfEntry, LISTENER, type Template } from "../elements/template.ts";
import { CLOSE, MARKER, OPEN_SLOT, type TemplateTree } from "../protocol.ts";
import { utf8 } from "./buffer.ts";
import { escapeAttribute, escapeSingleQuoted, escapeText } from "./escape.ts";

export const WRITE_CHILD = 0;
export const WRITE_ATTRIBUTE = 1;
export const WRITE_PROPERTY = 2;
/** A listener's or property's value, inside the marker. */
export const WRITE_MARKER_VALUE = 3;
/** The list item's key, inside the root's marker. */
export const WRITE_KEY = 4;

export interface Step {
  /** Static HTML that comes before the step's own output. */
  readonly before: Uint8Array;
  /** For an attribute: its name, up to the opening quote. */
  readonly opening: Uint8Array;
  readonly write: number;
  readonly hole: number;
}

/** A template as bytes to copy, and steps between them. */
export interface Program {
  readonly steps: Step[];
  readonly end: Uint8Array;
}

const programs = [new WeakMap<Template, Program>(), new WeakMap<Template, Program>()];

/** `marked` adds what the client needs to adopt the HTML. */
export function programOf(template: Template, marked: boolean): Program {
  const cache = programs[marked ? 1 : 0];
  let program = cache.get(template);
  if (!program) {
    program = compile(template, marked);
    cache.set(template, program);
  }
  return program;
}

export function markerJson(value: unknown): string {
  return escapeSingleQuoted(JSON.stringify(value));
}

export function attributeHtml(name: string, text: string | null): string {
  return text === null ? "" : ` ${name}="${escapeAttribute(text)}"`;
}

function compile(template: Template, marked: boolean): Program {
  const steps: Step[] = [];
  let text = "";
  let nextHole = 0;

  function step(write: number, hole: number): void {
    steps.push({ before: utf8(text), opening: utf8(` ${template.holes[hole]?.name}="`), write, hole });
    text = "";
  }

  function openTag([tag, attributes]: TemplateTree, isRoot: boolean, ownsContent: boolean): void {
    text += `<${tag}`;
    const entries: [json: string, write?: number, hole?: number][] = [];
    if (isRoot) entries.push([`"^":${template.holes.length}`, WRITE_KEY, 0]);
    for (const [name, value] of Object.entries(attributes)) {
      const kind = kindOfEntry(name, value);
      if (kind === undefined) {
        text += attributeHtml(name, value as string);
        continue;
      }
      const hole = nextHole++;
      if (kind < LISTENER) step(kind === ATTRIBUTE ? WRITE_ATTRIBUTE : WRITE_PROPERTY, hole);
      if (kind === ATTRIBUTE || kind === FIXED_LISTENER) entries.push([`${markerJson(name)}:${value ?? 0}`]);
      else entries.push([`${markerJson(name)}:`, WRITE_MARKER_VALUE, hole]);
    }
    if (ownsContent) entries.push(['"":0']);
    if (marked && entries.length) {
      entries.forEach(([json, write, hole], index) => {
        text += (index ? "," : ` ${MARKER}='`) + json;
        if (write !== undefined) step(write, hole as number);
      });
      text += "'";
    }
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
        if (commented) text += `<!--${OPEN_SLOT}-->`;
        step(WRITE_CHILD, nextHole++);
        if (commented) text += `<!--${CLOSE}-->`;
      }
    }
    if (!VOID_TAGS.has(tree[0])) text += `</${tree[0]}>`;
  }

  element(template.tree, true);
  return { steps, end: utf8(text) };
}
