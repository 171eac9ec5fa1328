import { type Child, type FormEvent, Head, type LoadContext, PageMeta, redirect, useState, useView } from "pagewire";
import { Button, Code, Field, Form, Input } from "pagewire/ui";

/** A real app compares a hash from its database. */
const PASSWORD = "pagewire";

export function load({ session, url }: LoadContext): void {
  if (!session.get("editor")) return;
  // Anyone can write a link with `next` in it, so it may lead only into the admin area.
  const next = url.searchParams.get("next") ?? "";
  throw redirect(/^\/blog\/admin\/[\w-]+$/.test(next) ? next : "/blog/admin");
}

export default function Login(): Child {
  const { session } = useView();
  const [refused, setRefused] = useState<string>();
  function logIn({ formData }: FormEvent): void {
    const name = String(formData.get("name")).trim().slice(0, 40);
    // A change of session runs `load` again, which moves on.
    if (name && formData.get("password") === PASSWORD) {
      // A new session, so that whoever knew the old cookie is not logged in too.
      session.clear();
      session.set("editor", name);
    } else setRefused(name);
  }
  return (
    <>
      <Head>
        <title>Log in</title>
      </Head>
      <PageMeta robots="noindex" />
      <h1>Log in</h1>
      <p>
        Use any name, and the password <Code>{PASSWORD}</Code>.
      </p>
      <Form onSubmit={logIn}>
        <Field label="Name">
          <Input name="name" defaultValue={refused} autocomplete="username" required />
        </Field>
        <Field label="Password" error={refused !== undefined && "Wrong name or password."}>
          <Input name="password" type="password" autocomplete="current-password" required />
        </Field>
        <Button type="submit">Log in</Button>
      </Form>
    </>
  );
}
