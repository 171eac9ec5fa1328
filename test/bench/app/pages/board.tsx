import { query, useQuery } from "pagewire";
import { OwnRow } from "../order-table.tsx";
import { db } from "../orders.js";

const orders = query("orders", (table) => db.read(table, 100));

export default function Board() {
  function rename() {
    db.rename("board");
    return orders.invalidate("board");
  }
  return (
    <main>
      <button type="button" onClick={rename} />
      <table>
        <tbody>
          {useQuery(orders, "board").map((order) => (
            <OwnRow key={order.id} order={order} onSelect={() => console.log(order.id)} onRemove={(id) => console.log(id)} />
          ))}
        </tbody>
      </table>
    </main>
  );
}
