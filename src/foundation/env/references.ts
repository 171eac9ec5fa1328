import { expand } from "dotenv-expand";

/** What a reference may name. */
export interface Scope {
  /** The real environment, and the variables above this one. */
  known: ReadonlyMap<string, string | undefined>;
  /** The variables below it. */
  later: ReadonlySet<string>;
}

/** The innermost reference. */
const REFERENCE = /\$\{([^{}]+)\}/;
const OPERATOR = /:?[-+]/;

// The library searches what it has put in for more references, and takes "$&" there for a pattern, which never ends.
// So it gets plain text with these signs swapped for characters that Unicode keeps for a program's own use.
const SIGNS = "$\\{}";
const MASKS = "\ufdd0\ufdd1\ufdd2\ufdd3";

function swap(text: string, from: string, to: string): string {
  return Array.from(text, (character) => to[from.indexOf(character)] ?? character).join("");
}

/** Fills in the references of one value. `warn` gets the end of a sentence about the variable. */
export function expandValue(value: string, { known, later }: Scope, warn: (problem: string) => void): string {
  let text = value
    .replace(/\\\$|\$(?![{a-z_])/gi, MASKS[SIGNS.indexOf("$")])
    .replace(/\$([a-z_]\w*)/gi, (_, name) => `\${${name}}`);
  for (let match = REFERENCE.exec(text); match; match = REFERENCE.exec(text)) {
    const [reference, expression] = match;
    const [name] = expression.split(OPERATOR);
    if (later.has(name)) {
      warn('has a "$" that names a variable set after it, which counts as empty here. Move that one up.');
    } else if (!known.has(name) && name === expression) {
      warn('has a "$" that names no variable set before it, so that part is left out. Write "\\$" for the sign.');
    }
    // No variable has the name "=".
    const parsed = { "=": reference };
    expand({ parsed, processEnv: { [name]: swap(known.get(name) ?? "", SIGNS, MASKS) } });
    text = text.replace(reference, () => parsed["="]);
  }
  return swap(text, MASKS, SIGNS);
}
