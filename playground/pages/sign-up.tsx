import { setTimeout as sleep } from "node:timers/promises";
import { type Child, Head, useForm, useState } from "pagewire";
import { z } from "zod";

const account = z.object({
  email: z.email("Enter an email address."),
  password: z.string().min(10, "Use at least 10 characters."),
  plan: z.enum(["free", "team"]),
  terms: z.literal(true, "Accept the terms to go on."),
});

export default function SignUp(): Child {
  const [welcomed, setWelcomed] = useState("");
  const form = useForm(account, {
    initial: { plan: "free" },
    async onSubmit({ email }) {
      await sleep(300); // Stands for the database.
      if (email === "taken@example.com") return { email: "This address has an account already." };
      setWelcomed(email);
      form.reset();
    },
  });
  return (
    <>
      <Head>
        <title>Sign up</title>
      </Head>
      <h1>Sign up</h1>
      <form {...form.props} class="stacked">
        <label for={form.field("email").id}>Email</label>
        <input {...form.field("email")} type="email" autocomplete="email" />
        <p {...form.error("email")} />
        <label for={form.field("password").id}>Password</label>
        <input {...form.field("password")} type="password" autocomplete="new-password" />
        <p {...form.error("password")} />
        <fieldset>
          <legend>Plan</legend>
          <label>
            <input {...form.radio("plan", "free")} /> Free
          </label>
          <label>
            <input {...form.radio("plan", "team")} /> Team
          </label>
        </fieldset>
        <label>
          <input {...form.checkbox("terms")} /> I accept the terms
        </label>
        <p {...form.error("terms")} />
        <button type="submit">{form.pending ? "Creating…" : "Create account"}</button>
      </form>
      <p role="status">{welcomed && `Welcome, ${welcomed}.`}</p>
    </>
  );
}
