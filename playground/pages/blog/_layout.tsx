import { type Child, type LayoutProps, OpenGraph, useView } from "pagewire";
import { Button, Stack } from "pagewire/ui";

export default function BlogLayout({ children }: LayoutProps): Child {
  const { session } = useView();
  const editor = session.get<string>("editor");
  return (
    <>
      <OpenGraph siteName="The Pagewire blog" />
      <Stack as="nav" row gap={4} class="blog-links" aria-label="Blog">
        <a href="/blog">Posts</a>
        <a href="/blog/admin">Admin</a>
        {editor && (
          <form onSubmit={() => session.clear()}>
            <Button type="submit" variant="secondary" size="small">
              Log out {editor}
            </Button>
          </form>
        )}
      </Stack>
      {children}
    </>
  );
}
