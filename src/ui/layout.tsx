import type { Child } from "../../runtime/elements/node.ts";
import { withEach } from "../../runtime/elements/pending-value.ts";
import { type Extend, type Gap, useStyled, withVariables } from "./styled.ts";

type Block = "div" | "main" | "section" | "article" | "aside" | "header" | "footer" | "nav" | "ul" | "ol" | "li";

/**
 * Centres the page's content, with a margin at phone width.
 *
 * @example
 * <Container as="main" width="40rem">{children}</Container>
 */
export function Container({ as = "div", width, ...props }: Extend<"div", { as?: Block; width?: string }>): Child {
  const Tag = as as "div";
  return <Tag {...useStyled("pw-container", withVariables(props, { "--pw-width": width }))} />;
}

interface StackProps {
  as?: Block;
  /** Side by side, wrapping where there is no room. */
  row?: boolean;
  gap?: Gap;
  align?: "start" | "center" | "end" | "baseline" | "stretch";
  justify?: "start" | "center" | "end" | "space-between";
}

/**
 * Spaces its children evenly, in a column or a row.
 *
 * @example
 * <Stack row gap={2} justify="end"><Button>Cancel</Button><Button>Save</Button></Stack>
 */
export function Stack({ as = "div", row, gap, align, justify, ...props }: Extend<"div", StackProps>): Child {
  const variables = { "--pw-gap": gap, "--pw-align": align, "--pw-justify": justify };
  const Tag = as as "div";
  return (
    <Tag
      {...useStyled(
        withEach([row], (isRow) => (isRow ? "pw-stack pw-row" : "pw-stack")),
        withVariables(props, variables),
      )}
    />
  );
}

/**
 * As many equal columns as fit, each at least `min` wide.
 *
 * @example
 * <Grid min="14rem">{cards}</Grid>
 */
export function Grid({
  as = "div",
  min,
  gap,
  ...props
}: Extend<"div", { as?: Block; min?: string; gap?: Gap }>): Child {
  const Tag = as as "div";
  return <Tag {...useStyled("pw-grid", withVariables(props, { "--pw-min": min, "--pw-gap": gap }))} />;
}

/**
 * A raised surface.
 *
 * @example
 * <Card as="article"><h2>Plans</h2><p>Three of them.</p></Card>
 */
export function Card({ as = "div", ...props }: Extend<"div", { as?: Block }>): Child {
  const Tag = as as "div";
  return <Tag {...useStyled("pw-card", props)} />;
}

/**
 * The bar at the top of a site. Mark the link to the current page with `aria-current`.
 *
 * @example
 * <Navbar brand={<a href="/">Shop</a>}><a href="/cart" aria-current="page">Cart</a></Navbar>
 */
export function Navbar({
  brand,
  label = "Main",
  children,
  ...props
}: Extend<"header", { brand?: Child; label?: string }>): Child {
  return (
    <header {...useStyled("pw-navbar", props)}>
      <div class="pw-brand">{brand}</div>
      {children ? <nav aria-label={label}>{children}</nav> : null}
    </header>
  );
}
