import { withActionOf } from "../../../runtime/elements/listener.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { currentComponent } from "../../../runtime/hooks/call-component.ts";
import { useChunk } from "../../live/assets/chunks.ts";
import { View } from "../../live/view/view.ts";
import { useView } from "../../page-hooks/use-view.ts";
import { type Extend, useStyled } from "../styled.ts";

interface PaginationProps {
  /** From 1. */
  page: number;
  /** How many there are. */
  pages: number;
  /** The address of a page. Default: the present one, with `page` in its query. */
  href?(page: number): string;
  /** Makes the pages buttons, in place of links. */
  onChange?(page: number): unknown;
  label?: string;
  previousLabel?: string;
  nextLabel?: string;
  children?: undefined;
}

const ENTRIES = 7;

/** Always as many entries, so that none moves under the pointer. A 0 is a gap. */
function numbersAround(page: number, pages: number): number[] {
  const run = (from: number, length: number): number[] => Array.from({ length }, (_, index) => from + index);
  if (pages <= ENTRIES) return run(1, pages);
  if (page <= 4) return [...run(1, 5), 0, pages];
  return page > pages - 4 ? [1, 0, ...run(pages - 4, 5)] : [1, 0, ...run(page - 1, 3), 0, pages];
}

function withPage(current: URL | undefined, page: number): string {
  if (!current) return `?page=${page}`;
  const url = new URL(current);
  if (page > 1) url.searchParams.set("page", String(page));
  else url.searchParams.delete("page");
  return url.pathname + url.search;
}

/**
 * Links to the pages of a long list. The one that is clicked is marked at once.
 *
 * @example
 * <Pagination page={data.page} pages={Math.ceil(data.total / 20)} />
 */
export function Pagination(props: Extend<"nav", PaginationProps>): Child {
  const {
    page: asked,
    pages: count,
    href,
    onChange,
    label = "Pages",
    previousLabel = "Previous",
    nextLabel = "Next",
    ...rest
  } = props;
  if (!Number.isInteger(count) || count < 0)
    throw new RangeError(`<Pagination> needs a whole number of pages, not ${count}.`);
  // Outside a page, as in `renderToString`, there is no address to build on.
  const url = currentComponent("Pagination").tree.host instanceof View ? useView().url : undefined;
  useChunk("pagination");
  const pages = Math.max(1, count);
  const page = Math.min(Math.max(1, Math.trunc(asked) || 1), pages);

  function item(key: string, to: number, content: Child, rel?: "prev" | "next"): Child {
    const isOff = to < 1 || to > pages;
    const own = {
      class: "pw-button pw-ghost pw-small",
      "data-page": to,
      "data-step": rel,
      "aria-current": !rel && to === page ? ("page" as const) : undefined,
      "aria-disabled": isOff || undefined,
      children: content,
    };
    return (
      <li key={key}>
        {onChange ? (
          <button type="button" {...own} onClick={isOff ? undefined : withActionOf(onChange, () => onChange(to))} />
        ) : (
          <a
            {...own}
            role={isOff ? "link" : undefined}
            tabIndex={isOff ? -1 : undefined}
            rel={rel}
            href={isOff ? undefined : (href?.(to) ?? withPage(url, to))}
          />
        )}
      </li>
    );
  }

  const gap = (index: number): Child => (
    <li key={`gap ${index}`} class="pw-gap" aria-hidden>
      …
    </li>
  );
  return (
    <nav aria-label={label} {...useStyled("pw-pagination", rest)}>
      <ul>
        {[
          item("previous", page - 1, previousLabel, "prev"),
          ...numbersAround(page, pages).map((to, index) => (to ? item(`${to}`, to, to) : gap(index))),
          item("next", page + 1, nextLabel, "next"),
        ]}
      </ul>
    </nav>
  );
}
