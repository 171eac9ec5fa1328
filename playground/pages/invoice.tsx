import { setTimeout as sleep } from "node:timers/promises";
import { type Child, Head, useForm, useState } from "pagewire";
import { Button, Checkbox, Field, Form, Input } from "pagewire/ui";
import { z } from "zod";

async function isFree(number: string): Promise<boolean> {
  await sleep(200); // Stands for the database.
  return number !== "INV-1";
}

const line = z.object({
  text: z.string().min(1, "Say what it is."),
  quantity: z.number("Enter a quantity.").positive("Enter more than 0."),
  price: z.number("Enter a price."),
});

const invoice = z.object({
  number: z.string().min(1, "Enter a number.").refine(isFree, "This number is taken."),
  email: z.email("Enter an email address, or none.").optional(),
  paid: z.boolean(),
  lines: z.array(line).min(1, "Add a line."),
});

const initial = { number: "INV-2", lines: [{ text: "Design", quantity: 2, price: 450 }] };
const money = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

export default function Invoice(): Child {
  const [saved, setSaved] = useState("");
  const form = useForm(invoice, {
    initial,
    onSubmit(values) {
      setSaved(`Saved ${values.number}.`);
      form.reset(values);
    },
  });
  const lines = form.list("lines");
  const total = (form.values.lines ?? []).reduce((sum, row) => sum + (row?.quantity ?? 0) * (row?.price ?? 0), 0);
  return (
    <>
      <Head>
        <title>Invoice</title>
      </Head>
      <h1>Invoice</h1>
      <Form form={form} style="max-width:none">
        <Field label="Number" hint="Try INV-1.">
          <Input name="number" />
        </Field>
        <Field label="Send a copy to">
          <Input name="email" type="email" autocomplete="email" />
        </Field>
        {lines.rows.map(({ key, name }, index) => (
          <div key={key} style="display:grid;grid-template-columns:3fr 2fr 2fr;gap:0 .75rem;align-items:start">
            <Field label="Item">
              <Input name={`${name}.text`} autofocus={index > 0} />
            </Field>
            <Field label="Quantity">
              <Input name={`${name}.quantity`} type="number" />
            </Field>
            <Field label="Price">
              <Input {...form.number(`${name}.price`)} type="text" inputMode="decimal" />
            </Field>
            <div style="display:flex;gap:.5rem;margin-bottom:1rem">
              <Button variant="secondary" disabled={!index} onClick={() => lines.move(key, lines.rows[index - 1]?.key)}>
                Up
              </Button>
              <Button variant="secondary" onClick={() => lines.remove(key)}>
                Remove
              </Button>
            </div>
          </div>
        ))}
        <p {...form.error("lines")} class="pw-error" />
        <Button variant="secondary" onClick={() => lines.append({ quantity: 1 })}>
          Add a line
        </Button>
        <p>
          Total: <output>{money.format(total)}</output>
        </p>
        <Checkbox name="paid">Paid already</Checkbox>
        <Button type="submit">{form.pending ? "Saving…" : "Save"}</Button>
      </Form>
      <p role="status">{form.dirty ? "Not saved yet." : saved}</p>
    </>
  );
}
