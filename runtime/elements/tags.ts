import { SPREAD_NAME } from "../protocol.ts";
import { nameOfProp, takesAnyText, VOID_TAGS } from "./attributes.ts";
import { type Template, template } from "./template.ts";

/** What a prop of one name is on one tag. */
export interface PropRule {
  /** In a template. Undefined for a prop that is left out. */
  readonly name: string | undefined;
  readonly isListener: boolean;
  /** A string goes in as it is. */
  readonly anyText: boolean;
  readonly changesContent: boolean;
}

/** Names may come from data, and so may be without number. */
const MAX_RULES = 500;

/** What is known of a tag whose props are known only at run time. */
export class Tag {
  readonly name: string;
  /** All its elements share it, so changing props never remakes one. */
  readonly template: Template;
  readonly hasContent: boolean;
  private readonly rules = new Map<string, PropRule>();

  constructor(name: string) {
    if (!/^[a-z][\w.:\u00b7-\uffff-]*$/i.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a tag name.`);
    this.name = name;
    this.hasContent = !VOID_TAGS.has(name) && name !== "textarea";
    this.template = template(this.hasContent ? [name, { [SPREAD_NAME]: null }, 0] : [name, { [SPREAD_NAME]: null }]);
  }

  ruleFor(prop: string): PropRule {
    return this.rules.get(prop) ?? this.learn(prop);
  }

  private learn(prop: string): PropRule {
    const found = prop === "key" || prop === "children" ? undefined : nameOfProp(this.name, prop);
    // As a key, it is the engine's one copy of that text, which later lookups are quicker with.
    const [name] = found === undefined || found === "__proto__" ? [] : Object.keys({ [found]: 0 });
    const isListener = name?.[0] === "@";
    const anyText =
      name !== undefined && !isListener && takesAnyText(name) && !(this.name === "select" && name === "value");
    if (this.rules.size >= MAX_RULES) this.rules.clear();
    this.rules.set(prop, { name, isListener, anyText, changesContent: name === "data-unmanaged" });
    return this.rules.get(prop) as PropRule;
  }
}

const tags = new Map<string, Tag>();

export function tagNamed(name: string): Tag {
  return tags.get(name) ?? (tags.set(name, new Tag(name)).get(name) as Tag);
}
