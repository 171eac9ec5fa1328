import { describe, expect, test } from "vitest";
import { openForm, WAYS } from "./either-way.ts";

const FIELDS = `
  <input {...form.field("email")} />
  <input {...form.field("password")} type="password" />
  <input {...form.field("address.city")} />
  <input {...form.checkbox("tags", "a")} />
  {["email", "password", "address.city", "tags", ""].map((name) => <p key={name} {...form.error(name)} />)}
  <button type="submit">Send</button>`;

const PLAIN = `<form {...form.props}>${FIELDS}</form>`;

/** Each run of its `load` gives another record. */
const pageWith = (options, markup = PLAIN) => ({
  files: {
    "pages/index.tsx": `
      import { setTimeout as sleep } from "node:timers/promises";
      import { refuse, useAction, useForm, useState, useView } from "pagewire";
      import { Button, Field, Form, Input } from "pagewire/ui";
      import { z } from "zod";

      let loads = 0;
      export const load = () => ({ record: { id: ++loads } });
      const schema = z.looseObject({ email: z.string() });
      const Fields = ({ form }) => <>${FIELDS}</>;

      export default function Page({ data }) {
        const { session, cookies, refresh } = useView();
        const [note, setNote] = useState("");
        const no = (values) => ({ email: "No to " + values.email });
        const form = useForm(schema, { ${options} });
        return <main><output>{note}</output>{${markup}}</main>;
      }`,
  },
});

const SLOW = "async onSubmit(values) { await sleep(50); return no(values); }";
const doing = (work) => `async onSubmit(values) { ${work}; return no(values); }`;
const about = (name) => `onSubmit: ({ email }) => ({ "${name}": "No to " + email })`;

describe.each(WAYS)("with scripts: $scripts and memo: $memo", (way) => {
  test.each([
    ["at once", "onSubmit: no"],
    ["later", SLOW],
    ["about the form", about("")],
    ["about a password", about("password")],
    ["about a nested field", about("address.city")],
    ["about a group of checkboxes", about("tags")],
    ["among other values", "onSubmit: (values) => ({ ...no(values), id: 7, ok: false })"],
    ["from an action", "onSubmit: useAction(async (values) => no(values))"],
    ["by throwing a refusal", "onSubmit(values) { throw refuse(no(values).email); }"],
    ["after a reset", doing("form.reset()")],
    ["after setting state that is not restored", `restore: false, ${doing("setNote(values.email)")}`],
    ["after setting a cookie", doing('cookies.set("last", values.email)')],
    ["after starting a new session", doing('session.clear(); session.set("user", values.email)')],
    ["after taking a login back", doing('session.set("user", values.email); session.clear()')],
    ["after a refresh that brings another record", `initial: data.record, ${doing("await refresh()")}`],
    ["for an `initial` with a made-up id", `initial: { id: crypto.randomUUID() }, ${SLOW}`],
    ["for a form whose fields are a component", SLOW, "<form {...form.props}><Fields form={form} /></form>"],
    ["for a form that is away while pending", SLOW, `form.pending ? "Wait" : ${PLAIN}`],
    [
      "for a handler that does not wait for the form's",
      SLOW,
      `<form {...form.props} onSubmit={(event) => { form.props.onSubmit(event); }}>${FIELDS}</form>`,
    ],
    [
      "for the kit's form",
      SLOW,
      '<Form form={form}><Field label="Email"><Input name="email" /></Field><Button type="submit" /></Form>',
    ],
  ])("a message that onSubmit gives %s shows, for a second submit too", async (_, options, markup = PLAIN) => {
    const { tab, send, errors } = await openForm(way, pageWith(options, markup));
    for (const email of ["first", "second"]) {
      await tab.fill("[name=email]", email);
      await send();
      expect([errors(), tab.notice]).toEqual([[`No to ${email}`], ""]);
    }
  });

  test("an id that the render makes up stays the first, and the form keeps its text", async () => {
    const onSubmit = 'onSubmit(values) { setNote((ids) => ids + " " + values.id); }';
    const { tab, send } = await openForm(way, pageWith(`initial: { id: crypto.randomUUID() }, ${onSubmit}`));
    await tab.type("[name=email]", "typed");
    await send();
    await send();
    expect(tab.text("output")).toMatch(/^( [\da-f-]{36})\1$/);
    expect(tab.value("[name=email]")).toBe("typed");
  });

  test("a form with a made-up id starts again when it is given a real record", async () => {
    const initial = 'initial: note ? { id: 1, email: "stored" } : { id: crypto.randomUUID() }';
    const { tab, send } = await openForm(way, pageWith(`${initial}, onSubmit: () => setNote("editing")`));
    await tab.type("[name=email]", "typed");
    await send();
    expect(tab.value("[name=email]")).toBe("stored");
  });

  test("a message that has been shown does not pass to the next record", async () => {
    const initial = 'initial: { id: note || "first" }';
    const next = '<form id="next" onSubmit={() => setNote("second")} />';
    const { app, tab, send, errors } = await openForm(
      way,
      pageWith(`${initial}, onSubmit: no`, `<>${PLAIN}${next}</>`),
    );
    await tab.fill("[name=email]", "typed");
    await send();
    expect(errors()).toEqual(["No to typed"]);
    await tab.submit("#next");
    await app.clock.until(() => tab.text("output") === "second");
    expect([errors(), tab.value("[name=email]")]).toEqual([[], ""]);
  });
});
