import { type Child, type FormEvent, Head, useFlow } from "pagewire";
import { Button, Field, Form, Input, Stack } from "pagewire/ui";

export default function Wizard(): Child {
  const flow = useFlow(async ({ ask }) => {
    for (;;) {
      const { formData } = await ask<FormEvent>((answer) => (
        <Form onSubmit={answer}>
          <Field label="Who is the order for?">
            <Input name="name" required />
          </Field>
          <Button type="submit">Next</Button>
        </Form>
      ));
      const drink = await ask<string>((answer) => (
        <Field group label="What will it be?">
          <Stack row>
            {["Tea", "Coffee", "Water"].map((choice) => (
              <Button key={choice} onClick={() => answer(choice)}>
                {choice}
              </Button>
            ))}
          </Stack>
        </Field>
      ));
      await ask((answer) => (
        <Stack>
          <p>
            {drink} for {String(formData.get("name"))} is on its way.
          </p>
          <Button onClick={answer}>Order another</Button>
        </Stack>
      ));
    }
  });
  return (
    <>
      <Head>
        <title>Wizard</title>
      </Head>
      <h1>Wizard</h1>
      <div aria-live="polite">{flow.ui}</div>
    </>
  );
}
