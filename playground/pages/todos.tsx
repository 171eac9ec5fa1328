import { type Child, Head, useState } from "pagewire";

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
        <input aria-label="New todo" value={draft} onInput={(event) => setDraft(event.value)} />
        <button type="submit">Add</button>
      </form>
      <ul class="todos">
        {todos.map((todo) => (
          <li key={todo.id}>
            <label>
              <input type="checkbox" checked={todo.done} onChange={(event) => setDone(todo.id, event.checked)} />
              {todo.text}
            </label>
            <button type="button" onClick={() => setTodos(todos.filter(({ id }) => id !== todo.id))}>
              Remove
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
