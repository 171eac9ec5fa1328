import { type Child, type FormEvent, Head, useFlow } from "pagewire";

export default function Wizard(): Child {
  const flow = useFlow(async ({ ask }) => {
    for (;;) {
      const { formData } = await ask<FormEvent>((answer) => (
        <form onSubmit={answer}>
          <label>
            Who is the order for? <input name="name" required />
          </label>
          <button type="submit">Next</button>
        </form>
      ));
      const drink = await ask<string>((answer) => (
        <p class="actions">
          {["Tea", "Coffee", "Water"].map((choice) => (
            <button key={choice} type="button" onClick={() => answer(choice)}>
              {choice}
            </button>
          ))}
        </p>
      ));
      await ask((answer) => (
        <p>
          {drink} for {String(formData.get("name"))} is on its way.{" "}
          <button type="button" onClick={answer}>
            Order another
          </button>
        </p>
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
