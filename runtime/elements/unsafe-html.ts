/** Markup that goes into the page unescaped. Made by {@link unsafeHtml}. */
export class UnsafeHtml {
  // Private, so that a look-alike object from JSON passes neither the type check nor `instanceof`.
  readonly #html: string;
  // As types alone, so that it fits a `ReactNode`.
  declare readonly type: string;
  declare readonly props: unknown;
  declare readonly key: null;

  constructor(html: string) {
    this.#html = html;
  }

  get html(): string {
    return this.#html;
  }
}

/**
 * Puts trusted markup into the page as it is. Never pass it users' text.
 *
 * @example
 * <article>{unsafeHtml(renderMarkdown(post.body))}</article>
 */
export function unsafeHtml(html: string): UnsafeHtml {
  return new UnsafeHtml(String(html));
}
