import { type Child, Head, useState } from "pagewire";
import { Button, Checkbox, Input, Stack } from "pagewire/ui";

interface Todo {
  id: string;
  text: string;
  done: boolean;
}

export default function Todos(): Child {
  const [todos, setTodos] = useState<Todo[]>([]);
  const [draft, setDraft] = useState("");

  function add(): void {
    if (draft.trim()) setTodos([...todos, { id: crypto.randomUUID(), text: draft.trim(), done: false }]);
    setDraft("");
  }

  function setDone(id: string, done: boolean): void {
    setTodos(todos.map((todo) => (todo.id === id ? { ...todo, done } : todo)));
  }

  return (
    <>
      <Head>
        <title>{todos.filter((todo) => !todo.done).length} to do</title>
      </Head>
      <h1>Todo list</h1>
      <form onSubmit={add}>
        <Stack row>
          <Input
            aria-label="New todo"
            placeholder="What needs doing?"
            value={draft}
            onInput={(event) => setDraft(event.value)}
          />
          <Button type="submit">Add</Button>
        </Stack>
      </form>
      <ul class="rows todos">
        {todos.map((todo) => (
          <Stack as="li" row justify="space-between" key={todo.id}>
            <Checkbox checked={todo.done} onChange={(event) => setDone(todo.id, event.checked)}>
              {todo.text}
            </Checkbox>
            <Button variant="ghost" size="small" onClick={() => setTodos(todos.filter(({ id }) => id !== todo.id))}>
              Remove
            </Button>
          </Stack>
        ))}
      </ul>
    </>
  );
}
