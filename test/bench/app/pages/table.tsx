import { useState } from "pagewire";
import { changes, makeRows } from "../rows.js";

export default function Table({ url }) {
  const count = Number(url.searchParams.get("rows"));
  const [rows, setRows] = useState(() => makeRows(1, count));
  const [selected, setSelected] = useState(0);
  return (
    <main>
      <button type="button" id="create" onClick={() => setRows(changes.create(rows, count))} />
      <button type="button" id="swap" onClick={() => setRows(changes.swap(rows))} />
      <button type="button" id="rename" onClick={() => setRows(changes.rename(rows))} />
      <button type="button" id="tenth" onClick={() => setRows(changes.tenth(rows))} />
      <table>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id} class={row.id === selected ? "selected" : ""}>
              <td>{row.id}</td>
              <td onClick={() => setSelected(row.id)}>{row.label}</td>
              <td onClick={() => setRows(rows.filter((other) => other !== row))}>×</td>
            </tr>
          ))}
        </tbody>
      </table>
    </main>
  );
}
