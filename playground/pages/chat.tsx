import { type Child, channel, Head, shared, useChannel, usePresence, useShared, useState } from "pagewire";
import { Button, Field, Input, Stack } from "pagewire/ui";

interface Message {
  id: string;
  from: string;
  text: string;
}

const history = shared<Message[]>("chat:history", []);
const waves = channel<string>("chat:waves");

export default function Chat(): Child {
  const [name, setName] = useState(() => `Guest ${Math.floor(Math.random() * 900) + 100}`);
  const [draft, setDraft] = useState("");
  const [wave, setWave] = useState("");
  const [messages, update] = useShared(history);
  const people = usePresence("chat", { name, typing: draft !== "" });
  useChannel(waves, (from) => setWave(`${from} waved.`));

  async function send(): Promise<void> {
    if (!draft.trim()) return;
    const message = { id: crypto.randomUUID(), from: name, text: draft.slice(0, 500) };
    await update((earlier) => [...earlier.slice(-49), message]);
    setDraft("");
  }

  return (
    <>
      <Head>
        <title>Chat</title>
      </Head>
      <h1>Chat</h1>
      <Field label="Your name">
        <Input value={name} onInput={(event) => setName(event.value.slice(0, 30))} />
      </Field>
      <p id="people" class="muted">
        Here: {people.map((person) => person.name + (person.typing ? " (typing)" : "")).join(", ")}
      </p>
      <ol id="messages" class="rows" aria-live="polite">
        {messages.map(({ id, from, text }) => (
          <li key={id}>
            <b>{from}</b> {text}
          </li>
        ))}
      </ol>
      <form onSubmit={send}>
        <Stack row>
          <Input
            aria-label="Message"
            placeholder="Say hello"
            value={draft}
            onInput={(event) => setDraft(event.value)}
          />
          <Button type="submit">Send</Button>
          <Button onClick={() => waves.publish(name)}>Wave</Button>
        </Stack>
      </form>
      <p role="status">{wave}</p>
    </>
  );
}
