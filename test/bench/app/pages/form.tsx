import { useForm } from "pagewire";
import { Button, Field, Form, Input } from "pagewire/ui";
import { z } from "zod";
import { OwnRow } from "../order-table.tsx";
import { db } from "../orders.js";

const NAMES = Array.from({ length: 30 }, (_, index) => `field${index}`);
const schema = z.object(Object.fromEntries(NAMES.map((name) => [name, z.string().max(100)])));

export const load = () => db.read("form", 200);

export default function LongForm({ data }) {
  const form = useForm(schema, { onSubmit: (values) => console.log(values) });
  return (
    <main>
      <Form form={form}>
        {NAMES.map((name) => (
          <Field key={name} label={name}>
            <Input name={name} />
          </Field>
        ))}
        <Button type="submit">Save</Button>
      </Form>
      <table>
        <tbody>
          {data.map((order) => (
            <OwnRow key={order.id} order={order} onSelect={() => form.set("field1", order.label)} onRemove={(id) => console.log(id)} />
          ))}
        </tbody>
      </table>
    </main>
  );
}
