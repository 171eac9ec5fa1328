import { prefixesOf } from "./checker.ts";
import type { Draft, Errors } from "./draft.ts";
import { isInNewRow, nameOfId } from "./draft.ts";
import type { Field } from "./fields.ts";
import type { Form } from "./form.ts";

/** The errors of one render of a form. */
export class ShownErrors {
  private readonly form: Form;
  private readonly draft: Draft;
  /** By id. */
  private readonly messages = new Map<string, string>();
  /** The fields of the render before, since this one's are still to come. */
  private readonly known: ReadonlyMap<string, Field>;

  constructor(form: Form, known: ReadonlyMap<string, Field>) {
    const { draft } = form;
    this.form = form;
    this.draft = draft;
    this.known = known;
    const problems = Object.entries(draft.typed).flatMap(([id, { problem }]) =>
      problem && known.has(id) ? [[id, problem]] : [],
    );
    for (const [id, message] of [...problems, ...Object.entries(draft.invalid)]) {
      const owner = this.ownerOf(id);
      const shows = draft.visited[owner] || (draft.submitted !== undefined && !isInNewRow(draft, owner));
      if (shows && !this.messages.has(owner)) this.messages.set(owner, message);
    }
    for (const [id, message] of Object.entries(draft.refused)) this.messages.set(this.ownerOf(id), message);
  }

  /** An error about a part of a control's value, such as one item of a multiple choice, is that control's. */
  private ownerOf(id: string): string {
    return prefixesOf(id).findLast((prefix) => (this.known.get(prefix)?.kind ?? "list") !== "list") ?? id;
  }

  of(id: string): string | undefined {
    return id ? this.messages.get(id) : this.ofForm();
  }

  /** Or else the first error that nothing on the page shows, as the form would then seem to ignore the submit. */
  private ofForm(): string | undefined {
    const own = this.messages.get("");
    if (own !== undefined) return own;
    for (const [id, message] of this.messages) {
      const hasControl = (this.known.get(id)?.kind ?? "list") !== "list";
      if (!hasControl && !this.form.shown.has(id)) return `${nameOfId(this.draft, id)}: ${message}`;
    }
    return undefined;
  }

  /** By name. Reading one counts as showing it. */
  byName(): Errors {
    const errors: Errors = {};
    for (const [id, message] of this.messages) {
      const name = id && nameOfId(this.draft, id);
      const get = (): string => this.form.shown.add(id) && message;
      if (name) Object.defineProperty(errors, name, { enumerable: true, get });
    }
    const own = this.ofForm();
    const get = (): string | undefined => this.form.shown.add("") && own;
    return Object.defineProperty(errors, "", { enumerable: own !== undefined, get });
  }

  /** Equal where two renders show the same. */
  get summary(): string {
    return JSON.stringify([this.ofForm(), ...this.messages]);
  }
}
