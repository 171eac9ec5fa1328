import { useState, useView } from "pagewire";
import { KitRow, OwnRow } from "../order-table.tsx";
import { db } from "../orders.js";

export const load = ({ url }) => db.read(url.searchParams.get("table"), Number(url.searchParams.get("rows")));

export default function Orders({ data, url }) {
  const view = useView();
  const [selected, setSelected] = useState(0);
  const table = url.searchParams.get("table");
  const Row = url.searchParams.has("kit") ? KitRow : OwnRow;
  function change(name) {
    db[name](table, data.length);
    return view.refresh();
  }
  return (
    <main>
      <button type="button" onClick={() => change("swap")} />
      <button type="button" onClick={() => change("create")} />
      <table>
        <tbody>
          {data.map((order) => (
            <Row key={order.id} order={order} selected={order.id === selected} onSelect={() => setSelected(order.id)} onRemove={(id) => console.log(id)} />
          ))}
        </tbody>
      </table>
    </main>
  );
}
