import { type Child, Head, PageMeta, redirect, useForm, useView } from "pagewire";
import { Button, Field, Form, Input, Stack } from "pagewire/ui";
import { z } from "zod";
import { logIn, signUp } from "../../tracker/users.ts";

const account = z.object({
  name: z.string().trim().min(1, "Enter a name.").max(40, "Use 40 characters at most."),
  password: z.string().min(8, "Use 8 characters or more."),
});

export default function Login(): Child {
  const { session } = useView();
  const form = useForm(account, {
    // Keeps the password out of checkpoints.
    async onSubmit({ name, password }, { formData }) {
      const isNew = formData.has("sign-up");
      const user = await (isNew ? signUp : logIn)(name, password);
      if (!user) return isNew ? { name: "This name is taken." } : { "": "Wrong name or password." };
      session.set("memberId", user.id);
      throw redirect("/tracker");
    },
  });
  return (
    <>
      <Head>
        <title>Log in to the tracker</title>
      </Head>
      <PageMeta robots="noindex" />
      <h1>Issue tracker</h1>
      <p class="muted">Sign up here and in a private window to see two users at work.</p>
      <Form form={form}>
        <Field label="Name">
          <Input name="name" autocomplete="username" />
        </Field>
        <Field label="Password">
          <Input name="password" type="password" autocomplete="current-password" />
        </Field>
        <Stack row>
          <Button type="submit">Log in</Button>
          <Button type="submit" variant="secondary" name="sign-up">
            Sign up
          </Button>
        </Stack>
      </Form>
    </>
  );
}
