import { type Child, Head, shared, useShared } from "pagewire";

const SIDE = 8;
const board = shared("board", new Array<boolean>(SIDE * SIDE).fill(false));

export default function Board(): Child {
  const [cells, update] = useShared(board);
  return (
    <>
      <Head>
        <title>Shared board</title>
      </Head>
      <h1>Shared board</h1>
      <p class="muted">Open this page twice. Every tab, on every server, has the same board.</p>
      <div class="board">
        {cells.map((lit, index) => (
          <button
            key={index}
            type="button"
            aria-label={`Row ${Math.floor(index / SIDE) + 1}, column ${(index % SIDE) + 1}`}
            aria-pressed={lit}
            onClick={() => update((current) => current.with(index, !current[index]))}
          />
        ))}
      </div>
    </>
  );
}
