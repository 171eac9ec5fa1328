import { type Child, VNode } from "../../runtime/elements/node.ts";
import { PendingValue } from "../../runtime/elements/pending-value.ts";
import { createContext } from "../../runtime/hooks/context.ts";
import { useId } from "../../runtime/hooks/use-memo.ts";
import type { FormHandle } from "../forms/types.ts";
import { useFormOfField } from "../forms/use-form-of-field.ts";
import { type Extend, useStyled } from "./styled.ts";

export const FormContext = createContext<FormHandle<unknown> | undefined>(undefined);

/** What a field tells the controls in it. */
export interface FieldState {
  id: string | undefined;
  describedBy: string[];
  invalid: boolean;
}

export const FieldContext = createContext<FieldState | undefined>(undefined);

/** Always there, so that a screen reader announces the text when it comes. */
export function ErrorMessage({ id, children }: { id?: string; children: Child }): Child {
  return (
    <p id={id} class="pw-error" role="alert">
      {children}
    </p>
  );
}

/**
 * A form that stacks its fields. Given the result of `useForm`, it binds each control inside by its `name`, and shows
 * the errors.
 *
 * @example
 * <Form form={form}><Field label="Email"><Input name="email" /></Field><Button type="submit">Join</Button></Form>
 */
export function Form<Values>({ form, children, ...props }: Extend<"form", { form?: FormHandle<Values> }>): Child {
  const error = form?.error();
  return (
    <form {...form?.props} {...useStyled("pw-form", props)}>
      <FormContext value={form as FormHandle<unknown> | undefined}>{children}</FormContext>
      {error && <ErrorMessage id={error.id}>{error.children}</ErrorMessage>}
    </form>
  );
}

/** The props of the first child that has a name or an id. A label is rendered before its control, so it has to look. */
function controlIn(children: Child): { id?: string; name?: string } | undefined {
  if (Array.isArray(children)) return children.map(controlIn).find(Boolean);
  if (!(children instanceof VNode) || typeof children.of !== "function") return undefined;
  const props = children.given as { id?: string; name?: string; children?: Child };
  return props.name || props.id ? props : controlIn(props.children);
}

interface FieldProps {
  label: Child;
  hint?: Child;
  /** Default: what the form around it says of `name`. */
  error?: Child;
  /** Default: the name of the control that is its child. */
  name?: string;
  /** For several radios or checkboxes: a `<fieldset>`, with the label as its legend. */
  group?: boolean;
}

/**
 * Gives a control its label, hint and error, linked for screen readers.
 *
 * @example
 * <Field label="Password" hint="At least 10 characters."><Input name="password" type="password" /></Field>
 */
export function Field({ label, hint, error, name, group, children, ...props }: Extend<"div", FieldProps>): Child {
  const ownId = useId();
  const control = controlIn(children);
  const fieldName = name ?? control?.name;
  const form = useFormOfField(FormContext, fieldName, false);
  const bound = fieldName === undefined ? undefined : form?.error(fieldName);
  const id = (!group && control?.id) || ownId;
  const message = error ?? bound?.children;
  const errorId = bound?.id ?? `${id}-error`;
  const state: FieldState = {
    id: group ? undefined : id,
    describedBy: [...(hint ? [`${id}-hint`] : []), ...(message ? [errorId] : [])],
    invalid: Boolean(PendingValue.pick(message)),
  };
  const Frame = (group ? "fieldset" : "div") as "div";
  return (
    <Frame {...useStyled("pw-field", props)}>
      {group ? (
        <legend class="pw-label">{label}</legend>
      ) : (
        <label class="pw-label" for={id}>
          {label}
        </label>
      )}
      <FieldContext value={state}>{children}</FieldContext>
      {hint ? (
        <p id={`${id}-hint`} class="pw-hint">
          {hint}
        </p>
      ) : null}
      <ErrorMessage id={errorId}>{message}</ErrorMessage>
    </Frame>
  );
}
