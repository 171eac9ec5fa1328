import { type Child, type LayoutProps, OpenGraph, useView } from "pagewire";

export default function BlogLayout({ children }: LayoutProps): Child {
  const { session } = useView();
  const editor = session.get<string>("editor");
  return (
    <>
      <OpenGraph siteName="The Pagewire blog" />
      <nav class="actions" aria-label="Blog" style={{ alignItems: "baseline" }}>
        <a href="/blog">Posts</a>
        <a href="/blog/admin">Admin</a>
        {editor && (
          <form onSubmit={() => session.clear()}>
            <button type="submit">Log out {editor}</button>
          </form>
        )}
      </nav>
      {children}
    </>
  );
}
