import type { Child } from "../../runtime/elements/node.ts";
import { useContext } from "../../runtime/hooks/context.ts";
import type { ComponentProps } from "../../runtime/jsx/index.ts";
import type { FormHandle } from "../forms/types.ts";
import { useFormOfField } from "../forms/use-form-of-field.ts";
import { ErrorMessage, FieldContext, FormContext } from "./form.tsx";
import { type Extend, useStyled } from "./styled.ts";

type Binder = (form: FormHandle<unknown>, name: string) => object | undefined;

/** A control's props: those from its form, then those from its field, then its own. */
export function useControl(
  props: { id?: string | null; name?: string | null; "aria-describedby"?: string | null },
  bind?: Binder,
): object {
  const form = useFormOfField(FormContext, props.name, true);
  const field = useContext(FieldContext);
  const bound = form && props.name ? bind?.(form, props.name) : undefined;
  // Filled step by step, since a row of spreads is several times slower.
  const all: Record<PropertyKey, unknown> = {};
  Object.assign(all, bound);
  if (field?.id) all.id = field.id;
  if (field?.invalid) all["aria-invalid"] = true;
  // A wrapper that passes on a prop it was not given must not undo the binding.
  const given: Record<PropertyKey, unknown> = props;
  for (const name of Reflect.ownKeys(given)) if (given[name] !== undefined) all[name] = given[name];
  if (!field) return all;
  const own = props["aria-describedby"];
  const descriptions = own ? [...new Set([...field.describedBy, ...own.split(" ")])] : field.describedBy;
  all["aria-describedby"] = descriptions.join(" ") || undefined;
  return all;
}

/**
 * A native `<input>`. In a form from `useForm`, `type="number"` and `type="range"` give the schema a number.
 *
 * @example
 * <Input name="email" type="email" autocomplete="email" />
 */
export function Input(props: ComponentProps<"input">): Child {
  const bind: Binder = (form, name) => {
    if (props.type === "file") return undefined;
    return props.type === "number" || props.type === "range" ? form.number(name) : form.field(name);
  };
  return <input {...useStyled("pw-input", useControl(props, bind))} />;
}

/**
 * A native `<textarea>`.
 *
 * @example
 * <Textarea name="body" rows={8} />
 */
export function Textarea(props: ComponentProps<"textarea">): Child {
  const control = useControl(props, (form, name) => form.field(name));
  return <textarea rows={4} {...useStyled("pw-input", control)} />;
}

/**
 * A native `<select>`.
 *
 * @example
 * <Select name="size"><option value="s">Small</option><option value="l">Large</option></Select>
 */
export function Select(props: ComponentProps<"select">): Child {
  const control = useControl(props, (form, name) => (props.multiple ? form.multiple(name) : form.field(name)));
  return <select {...useStyled("pw-input", control)} />;
}

type ChoiceProps = Extend<"input", { children?: Child; value?: string; type?: "checkbox" | "radio" }>;

function useChoice(type: "checkbox" | "radio", { children, ...props }: ChoiceProps, bind: Binder): Child {
  const control = useControl(props, bind);
  return (
    <label class="pw-choice">
      <input {...useStyled("pw-check", control)} type={type} />
      {children}
    </label>
  );
}

/**
 * A checkbox, labelled by its children. In a form from `useForm` it is a boolean, or with `value` one of an array.
 *
 * @example
 * <Checkbox name="terms">I accept the terms</Checkbox>
 */
export function Checkbox(props: ChoiceProps): Child {
  const form = useContext(FormContext);
  const field = useContext(FieldContext);
  const choice = useChoice("checkbox", props, (form, name) => form.checkbox(name, props.value));
  // One that stands alone has no field to show its error.
  const error = !field && props.name && props.value === undefined ? form?.error(props.name) : undefined;
  if (!error) return choice;
  return (
    <div class="pw-field">
      {choice}
      <ErrorMessage id={error.id}>{error.children}</ErrorMessage>
    </div>
  );
}

/**
 * A radio button, labelled by its children. Put those of one name in a `<Field group>`.
 *
 * @example
 * <Radio name="plan" value="free">Free</Radio>
 */
export function Radio(props: ChoiceProps & { value: string }): Child {
  return useChoice("radio", props, (form, name) => form.radio(name, props.value));
}
