import { VirtualList } from "pagewire";
import { makeRows } from "../rows.js";

export default function Virtual({ url }) {
  return (
    <VirtualList count={Number(url.searchParams.get("rows"))} rowHeight={32} height={480} aria-label="Rows">
      {(index) => makeRows(index, 1)[0].label}
    </VirtualList>
  );
}
