import { isDeepStrictEqual } from "node:util";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { forwarding, withOptions } from "../../runtime/elements/listener.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useId, useRef } from "../../runtime/hooks/use-memo.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import type { FormEvent } from "../../runtime/jsx/events.ts";
import { type Change, controls } from "./controls.ts";
import {
  type Errors,
  errorsOf,
  type FieldKind,
  type FieldValue,
  type FlatValues,
  flattenValues,
  nestValues,
  readField,
} from "./form-values.ts";
import type { FormHandle, FormOptions } from "./types.ts";

interface Draft {
  values: FlatValues;
  /** Fields that the user has been in and left. */
  visited: string[];
  submitted: boolean;
  /** What the schema says of `values`, shown or not. */
  invalid: Errors;
  /** What `onSubmit` returned. Each stays until its field changes. */
  refused: Errors;
}

function freshDraft(values: unknown): Draft {
  return { values: flattenValues(values), visited: [], submitted: false, invalid: {}, refused: {} };
}

/**
 * A form's values, validation and submit, over any Standard Schema such as Zod's or Valibot's.
 *
 * @example
 * const form = useForm(z.object({ email: z.email() }), { onSubmit: ({ email }) => subscribe(email) });
 * <form {...form.props}>
 *   <input {...form.field("email")} />
 *   <p {...form.error("email")} />
 * </form>;
 */
export function useForm<Schema extends StandardSchemaV1>(
  schema: Schema,
  options: FormOptions<Schema>,
): FormHandle<StandardSchemaV1.InferInput<Schema>> {
  if (typeof schema?.["~standard"]?.validate !== "function") {
    throw new TypeError("useForm() takes a Standard Schema, such as one from Zod or Valibot, as its first argument.");
  }
  const id = useId();
  const [draft, setDraft] = useState(() => freshDraft(options.initial), { restore: options.restore });
  const [pending, setPending] = useState(false, { restore: false });
  // The controls of this render. Handlers run after it, and so find the map complete.
  const kinds = new Map<string, FieldKind>();
  const blanks: FlatValues = {};
  const newestCheck = useRef(0);

  const change = (update: (current: Draft) => Partial<Draft>): void =>
    setDraft((current) => ({ ...current, ...update(current) }));
  const initial = flattenValues(options.initial);

  /** A slow answer about older values is ignored. */
  function check(values: FlatValues): StandardSchemaV1.Result<unknown> | Promise<StandardSchemaV1.Result<unknown>> {
    const own = ++newestCheck.current;
    const note = (result: StandardSchemaV1.Result<unknown>): StandardSchemaV1.Result<unknown> => {
      const invalid = errorsOf(result.issues ?? [], kinds.keys());
      if (own === newestCheck.current) change(() => ({ invalid }));
      return result;
    };
    const result = schema["~standard"].validate(nestValues({ ...blanks, ...values }));
    return result instanceof Promise ? result.then(note) : note(result);
  }

  const shows = draft.submitted || draft.visited.length > 0;
  useEffect(() => {
    // A rejection belongs to the effect, which reports it.
    if (shows) return check(draft.values) as never;
  }, [draft.values, shows]);

  function set(name: string, value: Change): void {
    change(({ values, refused }) => ({
      values: { ...values, [name]: typeof value === "function" ? value(values[name]) : value },
      refused: Object.fromEntries(Object.entries(refused).filter(([field]) => field !== name && field !== "")),
    }));
  }

  function reset(values: unknown = options.initial): void {
    newestCheck.current++;
    setDraft(freshDraft(values));
  }

  async function onSubmit(event: FormEvent): Promise<void> {
    // What was submitted is the truth: without scripts no input event has told of it.
    const values = { ...draft.values };
    for (const [name, kind] of kinds) {
      const entries = event.formData.getAll(name).map(String);
      // A disabled field sends nothing. For checkboxes and multiple choices, nothing is an answer.
      if (entries.length || kind === "checkbox" || kind === "many") values[name] = readField(kind, entries);
    }
    change(() => ({
      values: isDeepStrictEqual(values, draft.values) ? draft.values : values,
      submitted: true,
      refused: {},
    }));
    setPending(true);
    try {
      const checked = check(values);
      const result = checked instanceof Promise ? await checked : checked;
      const refused = result.issues ? undefined : await options.onSubmit(result.value, event);
      // `onSubmit: (values) => db.insert(values)` may return anything, so only messages for known fields count.
      const messages = Object.entries(typeof refused === "object" ? { ...refused } : {}).filter(
        ([name, message]) => typeof message === "string" && (name === "" || kinds.has(name)),
      );
      if (messages.length) change(() => ({ refused: Object.fromEntries(messages) as Errors }));
    } finally {
      setPending(false);
    }
  }

  const errors: Errors = Object.fromEntries([
    ...Object.entries(draft.invalid).filter(([name]) => draft.submitted || draft.visited.includes(name)),
    ...Object.entries(draft.refused),
  ]);

  const leave = (name: string): void => {
    if (!draft.visited.includes(name)) change(({ visited }) => ({ visited: [...visited, name] }));
  };

  const form = {
    // A native reset would put back the values of the last render, so the server does it alone.
    props: {
      noValidate: true,
      onSubmit: forwarding(options.onSubmit, onSubmit),
      onReset: withOptions(
        { prevent: true },
        forwarding(undefined, () => reset()),
      ),
    },
    values: nestValues(draft.values),
    errors,
    pending,
    dirty: Object.keys({ ...initial, ...draft.values }).some((name) => !sameValue(initial[name], draft.values[name])),
    ...controls({ id, values: draft.values, errors, kinds, blanks, set, leave }),
    set,
    reset,
  };
  return form as unknown as FormHandle<StandardSchemaV1.InferInput<Schema>>;
}

/** A field that was never set is the same as an empty one. */
function sameValue(a: FieldValue, b: FieldValue): boolean {
  const filled = (value: FieldValue): string => (value === false ? "" : String(value ?? ""));
  return filled(a) === filled(b);
}
