import type { WithCamelCase } from "./attributes.ts";
import type { Html, Target, VoidHtml } from "./html-global.ts";
import type { Numeric, Suggest } from "./value-types.ts";

type Method = "get" | "post" | "dialog" | "GET" | "POST";
type Encoding = "application/x-www-form-urlencoded" | "multipart/form-data" | "text/plain";

type InputType =
  | ("button" | "checkbox" | "color" | "date" | "datetime-local" | "email" | "file" | "hidden" | "image" | "month")
  | ("number" | "password" | "radio" | "range" | "reset" | "search" | "submit" | "tel" | "text" | "time" | "url")
  | "week";

interface Control {
  disabled: boolean;
  form: string;
  name: string;
}

interface Field extends Control {
  autoComplete: Suggest<"on" | "off" | "name" | "email" | "username" | "current-password" | "new-password">;
  required: boolean;
}

interface TextField extends Field {
  dirName: string;
  maxLength: Numeric;
  minLength: Numeric;
  placeholder: string;
  readOnly: boolean;
}

interface Submitter {
  formAction: string;
  formEncType: Encoding;
  formMethod: Method;
  formNoValidate: boolean;
  formTarget: Target;
  popoverTarget: string;
  popoverTargetAction: "toggle" | "show" | "hide";
}

interface Button extends Control, Submitter {
  command: "show-modal" | "close" | "request-close" | `${"show" | "hide" | "toggle"}-popover` | `--${string}`;
  commandFor: string;
  interestFor: string;
  type: "submit" | "reset" | "button";
  value: Numeric;
}

interface Form {
  action: string;
  autoComplete: "on" | "off";
  encType: Encoding;
  method: Method;
  name: string;
  noValidate: boolean;
  rel: string;
  target: Target;
}

interface Input extends TextField, Submitter {
  accept: string;
  alpha: boolean;
  alt: string;
  capture: boolean | "user" | "environment";
  colorSpace: "limited-srgb" | "display-p3";
  height: Numeric;
  list: string;
  max: Numeric;
  min: Numeric;
  multiple: boolean;
  pattern: string;
  size: Numeric;
  src: string;
  step: Numeric;
  switch: boolean;
  type: InputType;
  webkitDirectory: boolean;
  width: Numeric;
}

interface Valued<Value> {
  /** What the field shows. With a handler, the server has the last word on it. */
  value: Value;
  /** What the field starts with. After that it is the user's. */
  defaultValue: Value;
}

interface Checkable {
  checked: boolean;
  defaultChecked: boolean;
  indeterminate: boolean;
}

interface For {
  for: string;
  htmlFor: string;
}

export interface FormElements {
  button: Html<Button>;
  datalist: Html;
  fieldset: Html<Control>;
  form: Html<Form, WithCamelCase<{ "accept-charset": string }>, { formData: FormData }>;
  input: VoidHtml<Input, Valued<Numeric> & Checkable>;
  label: Html<{ form: string }, For>;
  legend: Html;
  meter: Html<Record<"value" | "min" | "max" | "low" | "high" | "optimum", Numeric>>;
  optgroup: Html<{ disabled: boolean; label: string }>;
  option: Html<{ disabled: boolean; label: string; selected: boolean; value: Numeric }>;
  output: Html<{ form: string; name: string }, For>;
  progress: Html<{ max: Numeric; value: Numeric }>;
  select: Html<Field & { multiple: boolean; size: Numeric }, Valued<Numeric | readonly Numeric[]>>;
  selectedcontent: Html;
  textarea: Html<TextField & { cols: Numeric; rows: Numeric; wrap: "soft" | "hard" | "off" }, Valued<Numeric>>;
}
