import { setTimeout as sleep } from "node:timers/promises";
import { type Child, Head, useState } from "pagewire";
import { Field, Input, Stack } from "pagewire/ui";
import { Actions } from "../islands/actions.client.tsx";
import { Bars } from "../islands/bars.client.tsx";
import { Editor } from "../islands/editor.client.tsx";

export default function Islands(): Child {
  const [title, setTitle] = useState("React islands");
  const [notes, setNotes] = useState([{ id: 1, text: "These three parts are real React." }]);

  async function add(text: string): Promise<void> {
    await sleep(500);
    // The browser's word, whatever its type says.
    setNotes((all) => [...all.slice(-9), { id: Date.now(), text: String(text).slice(0, 200) }]);
  }

  return (
    <Stack>
      <Head>
        <title>{title}</title>
      </Head>
      <h1>{title}</h1>
      <div>
        <Actions onClear={() => setNotes([])}>
          <Field label="Title" hint="This field is the server's.">
            <Input value={title} onInput={({ value }) => setTitle(value)} />
          </Field>
        </Actions>
      </div>
      <Editor notes={notes} onAdd={add} />
      <Bars data={notes.map(({ text }, index) => ({ name: `Note ${index + 1}`, words: text.split(/\s+/).length }))} />
    </Stack>
  );
}
