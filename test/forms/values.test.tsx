import { useForm, useState } from "pagewire";
import { closeAll, render } from "pagewire/testing";
import { afterEach, describe, expect, test } from "vitest";
import { z } from "zod";

afterEach(closeAll);

function frozen(value) {
  for (const inner of Object.values(value)) if (typeof inner === "object" && inner) frozen(inner);
  return Object.freeze(value);
}

async function open(schema, options, fields) {
  const saved = [];
  const seen = { form: undefined, renders: 0 };
  function Page() {
    const [initial, setInitial] = useState(options.initial);
    const form = useForm(schema, { onSubmit: (values) => void saved.push(values), ...options, initial });
    seen.form = form;
    seen.renders++;
    return (
      <form {...form.props}>
        {fields(form, setInitial)}
        <p {...form.error()} />
      </form>
    );
  }
  const page = await render(<Page />);
  const all = (selector) => [...page.document.querySelectorAll(selector)];
  return {
    page,
    saved,
    seen,
    values: () => all("input").map(({ value }) => value),
    errors: () =>
      all("[role=alert]")
        .map(({ textContent }) => textContent)
        .filter(Boolean),
  };
}

const button = (id, onClick) => <button type="button" id={id} onClick={onClick} />;

test("nothing that one visitor types reaches `initial`, or another visitor", async () => {
  const schema = z.object({ guests: z.array(z.object({ name: z.string() })) });
  const options = { initial: frozen({ guests: [] }) };
  const fields = (form) => <input {...form.field("guests.0.name")} />;
  const ann = await open(schema, options, fields);
  await ann.page.type("input", "Ann");
  await ann.page.submit("form");
  expect(ann.saved).toEqual([{ guests: [{ name: "Ann" }] }]);
  expect((await open(schema, options, fields)).values()).toEqual([""]);
});

describe("a list", () => {
  const schema = z.object({
    items: z.array(z.object({ name: z.string().min(1, "Empty"), tags: z.array(z.string()).optional() })),
  });
  const initial = frozen({ items: [{ name: "A" }, { name: "B" }, { name: "C" }] });
  function fields(form) {
    const list = form.list("items");
    return [
      list.rows.map(({ key, name }, index) => {
        const tags = form.list(`${name}.tags`);
        return (
          <div key={key}>
            <input {...form.field(`${name}.name`)} />
            <p {...form.error(`${name}.name`)} />
            {tags.rows.map((tag) => (
              <input key={tag.key} {...form.field(tag.name)} />
            ))}
            {button(`tag${index}`, () => tags.append(`t${index}`))}
            {button(`remove${index}`, () => list.remove(key))}
            {button(`last${index}`, () => list.move(key))}
            {button(`insert${index}`, () => list.insert({ name: "N" }, key))}
          </div>
        );
      }),
      button("rest", () => form.set("items", form.values.items.slice(1))),
    ];
  }

  test("keeps errors and inner lists with their rows", async () => {
    const { page, values, errors, saved } = await open(schema, { initial }, fields);
    await page.fill("[name='items.0.name']", "");
    await page.click("#tag0");
    await page.click("#last0");
    await page.click("#insert1");
    expect(values()).toEqual(["B", "N", "C", "", "t0"]);
    expect([errors(), page.document.querySelector("[aria-invalid]").name]).toEqual([["Empty"], "items.3.name"]);
    await page.click("#remove3");
    await page.submit("form");
    expect(saved[0].items.map(({ name }) => name)).toEqual(["B", "N", "C"]);
  });

  test("shows what `set` has left of it", async () => {
    const { page, values } = await open(schema, { initial }, fields);
    await page.type("[name='items.1.name']", "!");
    await page.click("#rest");
    expect(values()).toEqual(["B!", "C"]);
  });
});

test("a number keeps its text, and one that cannot be read holds the submit back even if optional", async () => {
  const { page, values, saved, errors } = await open(z.object({ price: z.number().optional() }), {}, (form) => [
    <input {...form.number("price")} type="text" inputMode="decimal" />,
    <p {...form.error("price")} />,
  ]);
  await page.type("input", "12.50");
  await page.submit("form");
  expect([values(), saved]).toEqual([["12.50"], [{ price: 12.5 }]]);
  for (const [text, error] of [
    ["100-", /Enter a number/],
    ["1,234", /two ways/],
  ]) {
    await page.fill("input", text);
    await page.submit("form");
    expect(errors().join()).toMatch(error);
  }
  expect(saved).toHaveLength(1);
});

test("a disabled checkbox, an unedited date and an empty optional field are saved as they are", async () => {
  const due = new Date(2030, 0, 2, 3, 4, 5);
  const schema = z.object({ paid: z.boolean(), due: z.date(), day: z.date(), email: z.email().optional() });
  const { page, values, saved } = await open(schema, { initial: { paid: true, due, day: due } }, (form) => [
    <input {...form.field("due")} type="datetime-local" />,
    <input {...form.field("day")} type="date" />,
    <input {...form.checkbox("paid")} disabled />,
    <input {...form.field("email")} />,
  ]);
  await page.submit("form");
  expect([values()[0], saved]).toEqual(["2030-01-02T03:04", [{ paid: true, due, day: due }]]);
});

test("an error about a value with no control shows once, from the schema or from onSubmit", async () => {
  const schema = z.object({ customer: z.number("Choose one") });
  const { page, errors } = await open(schema, { onSubmit: () => ({ customer: "Blocked" }) }, (form) =>
    button("choose", () => form.set("customer", 7)),
  );
  await page.submit("form");
  expect(errors()).toEqual(["customer: Choose one"]);
  await page.click("#choose");
  await page.submit("form");
  expect(errors()).toEqual(["customer: Blocked"]);
});

test("a control of the app's own binds a value of any type", async () => {
  const Picker = ({ value, onChange }) => button("pick", () => onChange({ id: (value?.id ?? 0) + 1 }));
  const { page, saved, errors } = await open(
    z.object({ customer: z.object({ id: z.number() }, "Choose one") }),
    {},
    (form) => [<Picker {...form.control("customer")} />, <p {...form.error("customer")} />],
  );
  await page.submit("form");
  expect(errors()).toEqual(["Choose one"]);
  await page.click("#pick");
  await page.submit("form");
  expect([errors(), saved]).toEqual([[], [{ customer: { id: 1 } }]]);
});

test("a form is clean after a reset to other values and under a newer `initial`, and starts again for another record", async () => {
  const { page, seen, values } = await open(
    z.object({ name: z.string() }),
    { initial: { id: 1, name: "A" } },
    (form, setInitial) => [
      <input {...form.field("name")} />,
      button("newer", () => setInitial({ id: 1, name: "B" })),
      button("reset", () => form.reset({ id: 1, name: "C" })),
      button("other", () => setInitial({ id: 2, name: "D" })),
    ],
  );
  const states = [];
  for (const step of ["#newer", "type", "#reset", "type", "#other"]) {
    await (step === "type" ? page.type("input", "x") : page.click(step));
    states.push(`${values()} ${seen.form.dirty}`);
  }
  expect(states).toEqual(["A false", "Ax true", "C false", "Cx true", "D false"]);
});

test("a keystroke renders once, and asks no other field's async check", async () => {
  const asked = [];
  const isFree = async (name) => asked.push(name) && name !== "taken";
  const schema = z.object({ name: z.string().refine(isFree, "Taken"), bio: z.string().max(5, "Long") });
  const { page, seen, errors } = await open(schema, {}, (form) => [
    <input {...form.field("name")} />,
    <p {...form.error("name")} />,
    <textarea {...form.field("bio")} />,
  ]);
  await page.type("input", "taken");
  await page.submit("form");
  await page.click("textarea");
  expect(errors()).toEqual(["Taken"]);
  asked.length = seen.renders = 0;
  await page.type("textarea", "nineteen keystrokes");
  expect([asked, seen.renders]).toEqual([[], 19]);
});

test("a form follows an edit modal from no record to one, and back", async () => {
  const { page, values } = await open(z.object({ name: z.string() }), {}, (form, setInitial) => [
    <input {...form.field("name")} />,
    button("edit", () => setInitial({ id: 1, name: "A" })),
    button("new", () => setInitial(undefined)),
  ]);
  const shown = [];
  for (const step of ["#edit", "#new", "#edit"]) {
    await page.type("input", "x");
    await page.click(step);
    shown.push(...values());
  }
  expect(shown).toEqual(["A", "", "A"]);
});
