import { type Child, channel, Head, shared, useChannel, usePresence, useShared, useState } from "pagewire";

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
      <label>
        Your name <input value={name} onInput={(event) => setName(event.value.slice(0, 30))} />
      </label>
      <p id="people">Here: {people.map((person) => person.name + (person.typing ? " (typing)" : "")).join(", ")}</p>
      <ol id="messages" aria-live="polite">
        {messages.map(({ id, from, text }) => (
          <li key={id}>
            <b>{from}</b> {text}
          </li>
        ))}
      </ol>
      <form onSubmit={send}>
        <input aria-label="Message" value={draft} onInput={(event) => setDraft(event.value)} />
        <button type="submit">Send</button>
        <button type="button" onClick={() => waves.publish(name)}>
          Wave
        </button>
      </form>
      <p role="status">{wave}</p>
    </>
  );
}
