import { useForm, useState } from "pagewire";
import { closeAll, render } from "pagewire/testing";
import { Checkbox, Combobox, Field, Form, Input, Radio, Select, Textarea } from "pagewire/ui";
import { afterEach, expect, test } from "vitest";
import { z } from "zod";
import { randomness } from "../runtime/random-trees.ts";

globalThis[Symbol.for("pagewire.test-project")].memo = true;

afterEach(closeAll);

test("under memo, a keystroke renders only its own field", async () => {
  const rendered = new Set();
  const probe = (name) => ({
    get order() {
      rendered.add(name);
      return 0;
    },
  });
  const fields = ["a", "b", "c"].map((name) => (
    <Field key={name} label={name} style={probe(`field ${name}`)}>
      <Input name={name} style={probe(`input ${name}`)} />
    </Field>
  ));
  const schema = z.object({ a: z.string(), b: z.string(), c: z.string() });
  const Page = () => <Form form={useForm(schema, { onSubmit() {} })}>{fields}</Form>;
  const page = await render(<Page />);
  rendered.clear();
  await page.type("[name=b]", "text");
  expect([...rendered].sort()).toEqual(["field b", "input b"]);
});

const schema = z
  .object({
    name: z.string().min(2, "Too short"),
    again: z.string(),
    age: z.number("Not a number").min(18, "Too young").optional(),
    day: z.string().optional(),
    note: z.string().max(3, "Too long").optional(),
    extra: z.string().max(1, "One letter").optional(),
    size: z.string().optional(),
    city: z.string().optional(),
    plan: z.string().optional(),
    more: z.boolean().optional(),
    rows: z.array(z.object({ text: z.string().min(1, "Empty") })),
  })
  .refine(({ name, again }) => name === again, { path: ["again"], message: "Not the same" });

const CITIES = [{ value: "x", label: "Oslo" }];

const text = (name, props) => (
  <Field label={name}>
    <Input name={name} {...props} />
  </Field>
);

const FIELDS = (
  <>
    {text("name")}
    {text("again", { type: "password" })}
    {text("age", { type: "number" })}
    {text("day", { type: "date" })}
    <Input name="name" type="hidden" />
    <Field label="Size">
      <Select name="size">
        <option value="" />
        <option value="x" />
      </Select>
    </Field>
    <Combobox name="city" options={CITIES} />
    <Radio name="plan" value="x" />
    <Checkbox name="more" />
  </>
);

const EXTRA = text("extra");

const NOTE = (
  <Field label="Note">
    <Textarea name="note" />
  </Field>
);

function Folded() {
  const [open, setOpen] = useState(true);
  return (
    <>
      <button type="button" onClick={() => setOpen(!open)} />
      {open && NOTE}
    </>
  );
}

const Row = ({ name }) => text(name);

/** A copy of a form's handle makes every field render. */
function Page({ copies, saved }) {
  const [record, setRecord] = useState(1);
  const form = useForm(schema, {
    initial: { id: record, name: "", again: "", rows: [{ text: "a" }, { text: "" }] },
    onSubmit(values) {
      saved.push(values);
      return values.name === "xy" ? { name: "Taken" } : undefined;
    },
  });
  const rows = form.list("rows");
  return (
    <Form form={copies ? { ...form } : form}>
      {FIELDS}
      {form.values.more && EXTRA}
      <Folded />
      {rows.rows.map(({ key, name }) => (
        <Row key={key} name={`${name}.text`} />
      ))}
      <button type="button" onClick={() => rows.append({ text: "b" })} />
      <button type="button" onClick={() => rows.remove(0)} />
      <button type="button" onClick={() => form.set("again", form.values.name)} />
      <button type="button" onClick={() => form.reset()} />
      <button type="button" onClick={() => setRecord(record + 1)} />
    </Form>
  );
}

test.each([1, 2, 3])("a form that skips fields shows and saves the same, seed %i", async (seed) => {
  const { below } = randomness(seed);
  const saved = [[], []];
  const pages = [await render(<Page copies saved={saved[0]} />), await render(<Page saved={saved[1]} />)];
  const controlsOf = (page) => [...page.document.querySelectorAll("input:not([type=hidden]), textarea, button")];
  const shown = (page) => [page.document.querySelector("form").outerHTML, controlsOf(page).map(({ value }) => value)];
  for (let step = 0; step < 40; step++) {
    const [index, submits] = [below(controlsOf(pages[0]).length), below(6) === 0];
    const typed = ["", "x", "xy", "long", "20"][below(5)];
    for (const page of pages) {
      const control = controlsOf(page)[index];
      if (submits) await page.submit("form");
      else if (/button|checkbox|radio/.test(control.type)) await page.click(control);
      else await page.fill(control, control.type === "date" ? typed && "2020-01-02" : typed);
    }
    expect(shown(pages[1]), `step ${step}`).toEqual(shown(pages[0]));
  }
  expect(saved[1]).toEqual(saved[0]);
});

test("a field that goes in a render that skips it is not submitted", async () => {
  const saved = [];
  const anything = z.looseObject({});
  function Short() {
    const form = useForm(anything, { initial: { more: true }, onSubmit: (values) => void saved.push(values) });
    return (
      <Form form={form}>
        <Checkbox name="more" />
        {form.values.more && EXTRA}
      </Form>
    );
  }
  const page = await render(<Short />);
  await page.submit("form");
  await page.check("[name=more]", false);
  await page.submit("form");
  expect(saved).toEqual([{ more: true, extra: "" }, { more: false }]);
});
