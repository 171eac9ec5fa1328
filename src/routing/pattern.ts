import type { Params } from "./types.ts";

const STATIC = 0;
/** Text and parameters in one segment, as in `[slug].json`. */
const MIXED = 1;
const PARAMETER = 2;
export const REST = 4;

interface Segment {
  readonly rank: number;
  readonly text: string;
  readonly names: string[];
  /** In a mixed segment, the text before, between and after its parameters. */
  readonly literals?: string[];
}

const OPTIONAL = /(?<=\/)\[(\[[^\]./]*])](?=\/|$)/g;
const MAX_OPTIONAL = 4;
const BRACKETS = /\[([^\]]*)]/g;
const NAME = /^[\p{L}_$][\p{L}\p{N}_$-]*$/u;

/** A route's path, such as `/users/[id]`, `/[[lang]]/about` or `/files/[...path]`. */
export class Pattern {
  readonly text: string;
  readonly segments: Segment[];
  readonly names: string[];
  /** The names of the segments that may be left out. */
  readonly optional: string[];
  /** The patterns that it stands for, with and without each of those. Only these can `match`. */
  readonly variants: Pattern[];

  /** `origin` names the file in errors. */
  constructor(text: string, origin: string = text) {
    const parts = text.normalize().split("/").filter(Boolean);
    this.text = `/${parts.join("/")}`;
    const whole = this.text.replace(OPTIONAL, "$1");
    this.optional = Array.from(this.text.matchAll(OPTIONAL), (found) => found[1].slice(1, -1));
    this.segments = whole.split("/").filter(Boolean).map(parseSegment);
    this.names = this.segments.flatMap(({ names }) => names);
    const fault =
      (this.names.some((name) => !NAME.test(name)) || /[[\]]/.test(whole.replace(BRACKETS, ""))
        ? "Write a parameter as [name], as [[name]] if its segment may be left out, or as [...name] for the rest of the path."
        : undefined) ??
      (this.optional.length > MAX_OPTIONAL ? `At most ${MAX_OPTIONAL} segments may be optional.` : undefined) ??
      (new Set(this.names).size < this.names.length ? "Two parameters have the same name." : undefined) ??
      (this.segments.slice(0, -1).some(({ rank }) => rank === REST) ? "[...name] must come last." : undefined);
    if (fault) throw new Error(`${origin} is not a valid route. ${fault}`);
    const first = `[${this.optional[0]}]`;
    const variantsWith = (segment: string): Pattern[] =>
      new Pattern(this.text.replace(`[${first}]`, () => segment)).variants;
    this.variants = this.optional.length ? [...variantsWith(first), ...variantsWith("")] : [this];
  }

  /** The same for two patterns that match the same paths. */
  get shape(): string {
    return this.text
      .replace(OPTIONAL, "?")
      .replace(BRACKETS, (_, name: string) => (name.startsWith("...") ? "[...]" : "[]"));
  }

  /** Matches decoded segments. With `prefix`, more may follow. */
  match(path: string[], prefix = false): Params | undefined {
    const params: Params = {};
    for (const [index, { rank, text, names, literals }] of this.segments.entries()) {
      if (rank === REST) {
        const rest = path.slice(index).join("/");
        // An escaped slash must not smuggle ".." into what apps use as a file path.
        return /(?:^|[/\\])\.\.(?:$|[/\\])|^[/\\]/.test(rest) ? undefined : { ...params, [names[0]]: rest };
      }
      const part = path[index];
      if (part === undefined || (rank === STATIC && part !== text && part.normalize() !== text)) return undefined;
      if (rank === PARAMETER) params[names[0]] = part;
      if (!literals) continue;
      const found = valuesBetween(literals, part);
      if (!found) return undefined;
      for (const [at, name] of names.entries()) params[name] = found[at];
    }
    return prefix || path.length === this.segments.length ? params : undefined;
  }

  /** The path with these parameters filled in and escaped. */
  fill(params: Record<string, unknown>): string {
    const value = (name: string): string => {
      if (params[name] == null) throw new TypeError(`The route ${this.text} needs the parameter "${name}".`);
      return String(params[name]);
    };
    const given = this.segments.filter(
      ({ names: [name] }) => !this.optional.includes(name) || (params[name] ?? "") !== "",
    );
    const parts = given.flatMap(({ rank, text, names }) =>
      rank === REST ? value(names[0]).split("/").filter(Boolean) : [text.replace(BRACKETS, (_, name) => value(name))],
    );
    const bad = parts.find((part) => /^\.{0,2}$/.test(part));
    if (bad !== undefined) throw new TypeError(`"${bad}" cannot be a part of a URL's path, in ${this.text}.`);
    return `/${parts.map((part) => encodeURIComponent(part.toWellFormed())).join("/")}`;
  }
}

function parseSegment(text: string): Segment {
  const names = Array.from(text.matchAll(BRACKETS), (match) => match[1]);
  if (!names.length) return { rank: STATIC, text, names };
  if (text === `[${names[0]}]`) {
    return text.startsWith("[...")
      ? { rank: REST, text, names: [names[0].slice(3)] }
      : { rank: PARAMETER, text, names };
  }
  return { rank: MIXED, text, names, literals: text.split(/\[[^\]]*]/) };
}

/** Each value is as short as it can be, and not empty. A regular expression would backtrack for minutes on a long URL. */
function valuesBetween(literals: string[], text: string): string[] | undefined {
  const [first, last] = [literals[0], literals[literals.length - 1]];
  if (!text.startsWith(first) || !text.slice(first.length).endsWith(last)) return undefined;
  let rest = text.slice(first.length, text.length - last.length);
  const values: string[] = [];
  for (const literal of literals.slice(1, -1)) {
    const [character] = rest;
    const end = character ? rest.indexOf(literal, character.length) : -1;
    if (end < 0) return undefined;
    values.push(rest.slice(0, end));
    rest = rest.slice(end + literal.length);
  }
  return rest ? [...values, rest] : undefined;
}
