import { useList, useRef } from "pagewire";
import { makeRows, marked } from "../rows.js";

export default function List({ url }) {
  const count = Number(url.searchParams.get("rows"));
  const rows = useList(() => makeRows(1, count), { key: (row) => row.id });
  const selected = useRef(0);
  const nextId = useRef(count + 1);
  const moves = useRef(0);
  function select(id) {
    rows.update(selected.current, (row) => ({ ...row, selected: false }));
    rows.update(id, (row) => ({ ...row, selected: true }));
    selected.current = id;
  }
  function swap() {
    const [first, second] = moves.current++ % 2 ? [count - 1, 2] : [2, count - 1];
    rows.move(second, 3);
    rows.move(first, count);
  }
  return (
    <main>
      <button type="button" onClick={() => rows.append(makeRows(nextId.current++, 1)[0])} />
      <button type="button" onClick={swap} />
      <button type="button" onClick={() => rows.update(501, marked)} />
      <button type="button" onClick={() => {}} />
      <table>
        <tbody>
          {rows.map(
            (row) => (
              <tr class={row.selected ? "selected" : ""}>
                <td>{row.id}</td>
                <td onClick={() => select(row.id)}>{row.label}</td>
                <td onClick={() => rows.remove(row.id)}>×</td>
              </tr>
            ),
            [],
          )}
        </tbody>
      </table>
    </main>
  );
}
