import type { Endpoint } from "pagewire";
import { COLUMNS, findOrders, orders } from "../../orders.ts";

export const GET: Endpoint = ({ url }) => {
  const ids = url.searchParams.get("ids")?.split(",").map(Number);
  const chosen = ids ? orders.filter(({ id }) => ids.includes(id)) : findOrders(url.searchParams);
  // None of these values can hold a comma or a quote.
  const lines = [COLUMNS, ...chosen].map((row) => `${Object.values(row)}\r\n`);
  const headers = {
    "content-type": "text/csv; charset=utf-8",
    "content-disposition": 'attachment; filename="orders.csv"',
  };
  return new Response(lines.join(""), { headers });
};
