import { useState } from "pagewire";
import { makeRows } from "../rows.js";

export default function Large() {
  const [form, setForm] = useState({ long: "0123456789".repeat(3000), short: "", on: false });
  const [rows, setRows] = useState(() => makeRows(1, 1000));
  return (
    <main>
      <button type="button" onClick={() => setForm({ ...form, on: !form.on })}>{`${form.on}`}</button>
      <input onInput={({ value }) => setForm({ ...form, short: value })} value={form.short} />
      <button type="button" onClick={() => setRows(rows.toSpliced(3, 1).toSpliced(900, 0, rows[3]))} />
      {rows.map(({ id, label }) => (
        <p key={id}>{label}</p>
      ))}
    </main>
  );
}
