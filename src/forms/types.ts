import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { EventHandler, FormEvent, InputEvent } from "../../runtime/jsx/events.ts";

type Leaf = string | number | boolean | bigint | Date | readonly string[] | null | undefined;

/** The names of a schema's fields. A dot goes into an object or an array. */
export type FieldName<Values> = unknown extends Values
  ? string
  : Values extends readonly (infer Item)[]
    ? `${number}` | `${number}.${FieldName<Item>}`
    : {
        [Name in keyof Values & string]-?: unknown extends Values[Name]
          ? Name
          : Values[Name] extends Leaf
            ? Name
            : Name | `${Name}.${FieldName<NonNullable<Values[Name]>>}`;
      }[keyof Values & string];

type Draft<Values> = Values extends Leaf ? Values : { [Name in keyof Values]?: Draft<Values[Name]> };

type Input<Schema extends StandardSchemaV1> = StandardSchemaV1.InferInput<Schema>;

/** Messages by field name. The one under `""` is about the form as a whole. */
export type FormErrors<Values> = Partial<Record<FieldName<Values> | "", string>>;

export interface FormOptions<Schema extends StandardSchemaV1> {
  initial?: Draft<Input<Schema>>;
  /** Gets the schema's output, and only if it is valid. It may return errors that only the server can find. */
  onSubmit(
    values: StandardSchemaV1.InferOutput<Schema>,
    event: FormEvent,
    // biome-ignore lint/suspicious/noConfusingVoidType: a handler that returns nothing has no errors
  ): void | FormErrors<Input<Schema>> | Promise<void | FormErrors<Input<Schema>>>;
  /** False keeps what was typed out of checkpoints. */
  restore?: boolean;
}

interface ControlProps {
  id: string;
  name: string;
  onInput: EventHandler<InputEvent>;
  onBlur: () => void;
  "aria-invalid": true | undefined;
  "aria-describedby": string | undefined;
}

/** Each of `field`, `number`, `checkbox`, `radio` and `multiple` gives props to spread on a control. */
export interface FormHandle<Values> {
  /** Spread these on the `<form>`. */
  readonly props: { noValidate: true; onSubmit: EventHandler<FormEvent>; onReset: EventHandler<FormEvent> };
  /** What the fields hold now, valid or not. */
  readonly values: Draft<Values>;
  /** The errors to show: those of fields that were left, and after a submit all. */
  readonly errors: FormErrors<Values>;
  /** `onSubmit` is running. */
  readonly pending: boolean;
  /** A field differs from its initial value. */
  readonly dirty: boolean;
  /** A string, for an `<input>`, a `<textarea>` or a `<select>`. */
  field(name: FieldName<Values>): ControlProps & { value: string };
  /** A number, or undefined while the field is empty. */
  number(name: FieldName<Values>): ControlProps & { type: "number"; value: string };
  /** A boolean. With `value`, one of several checkboxes that together give an array of strings. */
  checkbox(
    name: FieldName<Values>,
    value?: string,
  ): ControlProps & { type: "checkbox"; checked: boolean; value?: string };
  radio(name: FieldName<Values>, value: string): ControlProps & { type: "radio"; checked: boolean; value: string };
  /** An array of strings, for a `<select>`. */
  multiple(name: FieldName<Values>): ControlProps & { multiple: true; value: string[] };
  /** Props for the `<label>` of a field. */
  label(name: FieldName<Values>): { for: string };
  /** Props for the element that shows a field's error, text included. Without a name, the form's own error. */
  error(name?: FieldName<Values>): { id: string; role: "alert"; children: string | undefined };
  set(name: FieldName<Values>, value: string | number | boolean | string[] | undefined): void;
  /** Back to the initial values, or to these, with no errors. */
  reset(values?: Draft<Values>): void;
}
