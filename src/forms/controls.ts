import { forwarding } from "../../runtime/elements/listener.ts";
import type { InputEvent } from "../../runtime/jsx/events.ts";
import { type Errors, type FieldKind, type FieldValue, type FlatValues, readField } from "./form-values.ts";

export type Change = FieldValue | ((previous: FieldValue) => FieldValue);

export interface ControlSource {
  id: string;
  values: FlatValues;
  errors: Errors;
  /** Filled in as controls are rendered: the kind of each, and the value that it has while untouched. */
  kinds: Map<string, FieldKind>;
  blanks: FlatValues;
  set(name: string, change: Change): void;
  leave(name: string): void;
}

/** The functions of a form that give props for its controls, labels and messages. */
export function controls({ id, values, errors, kinds, blanks, set, leave }: ControlSource): object {
  function control(
    name: string,
    kind: FieldKind,
    blank: FieldValue,
    read: (event: InputEvent) => Change,
    choice?: string,
  ): object {
    kinds.set(name, kind);
    blanks[name] = blank;
    return {
      id: choice === undefined ? `${id}-${name}` : `${id}-${name}-${encodeURIComponent(choice)}`,
      name,
      onInput: forwarding(undefined, (event: InputEvent) => set(name, read(event))),
      onBlur: forwarding(undefined, () => leave(name)),
      "aria-invalid": errors[name] ? true : undefined,
      "aria-describedby": errors[name] ? `${id}-${name}-error` : undefined,
    };
  }

  const text = (name: string): string => String(values[name] ?? "");
  const list = (value: FieldValue): string[] => (Array.isArray(value) ? value : []);

  return {
    field: (name: string) => ({ ...control(name, "text", "", (event) => event.value), value: text(name) }),
    number: (name: string) => ({
      ...control(name, "number", undefined, (event) => readField("number", [event.value])),
      type: "number",
      value: text(name),
    }),
    checkbox(name: string, value?: string) {
      if (value === undefined) {
        return {
          ...control(name, "checkbox", false, (event) => event.checked),
          type: "checkbox",
          checked: !!values[name],
        };
      }
      const toggle = (event: InputEvent) => (chosen: FieldValue) => [
        ...list(chosen).filter((other) => other !== value),
        ...(event.checked ? [value] : []),
      ];
      return {
        ...control(name, "many", [], toggle, value),
        type: "checkbox",
        value,
        checked: list(values[name]).includes(value),
      };
    },
    radio: (name: string, value: string) => ({
      ...control(name, "text", undefined, () => value, value),
      type: "radio",
      value,
      checked: values[name] === value,
    }),
    multiple: (name: string) => ({
      ...control(name, "many", [], (event) => event.values),
      multiple: true,
      value: list(values[name]),
    }),
    label: (name: string) => ({ for: `${id}-${name}` }),
    error: (name = "") => ({ id: `${id}-${name}-error`, role: "alert", children: errors[name] }),
  };
}
