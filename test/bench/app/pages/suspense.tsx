import { setTimeout as sleep } from "node:timers/promises";
import { Suspense, use } from "pagewire";
import { makeRows } from "../rows.js";

const FIRST_MS = 100;
const GAP_MS = 2;

/** The rows get their totals one at a time, and not in the order of the page. */
export function load({ url }) {
  const count = Number(url.searchParams.get("rows"));
  return makeRows(1, count).map((row) => ({
    ...row,
    total: sleep(FIRST_MS + ((row.id * 37) % count) * GAP_MS, `total-${row.id}`),
  }));
}

function Total({ promise }) {
  return <b>{use(promise)}</b>;
}

export default function SlowRows({ data }) {
  return (
    <ul>
      {data.map((row) => (
        <li key={row.id}>
          {row.label}
          <Suspense fallback={<i>Counting…</i>}>
            <Total promise={row.total} />
          </Suspense>
        </li>
      ))}
    </ul>
  );
}
