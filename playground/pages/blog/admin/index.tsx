import { type Child, type FormEvent, Head, type PageProps, redirect, useView } from "pagewire";
import { Button, Input, Stack, Table } from "pagewire/ui";
import { addDraft, allPosts, type Post, removePost } from "../../../blog/posts.ts";

export function load(): Post[] {
  return allPosts();
}

export default function Admin({ data: posts }: PageProps<typeof load>): Child {
  const view = useView();
  function start({ formData }: FormEvent): void {
    const post = addDraft(String(formData.get("title")).trim() || "Untitled", String(view.session.get("editor")));
    throw redirect(`/blog/admin/${post.slug}`);
  }
  function remove(slug: string): Promise<void> {
    removePost(slug);
    return view.refresh();
  }
  return (
    <>
      <Head>
        <title>Admin</title>
      </Head>
      <h1>Admin</h1>
      <form onSubmit={start}>
        <Stack row>
          <Input
            name="title"
            aria-label="Title of a new post"
            placeholder="Title of a new post"
            maxlength={100}
            required
          />
          <Button type="submit">Start a draft</Button>
        </Stack>
      </form>
      <Table>
        <tbody>
          {posts.map(({ slug, title, draft }) => (
            <tr key={slug}>
              <td>
                <a href={`/blog/admin/${slug}`}>{title}</a>
              </td>
              <td>{draft ? "Draft" : "Published"}</td>
              <td>
                <form onSubmit={() => remove(slug)}>
                  <Button type="submit" variant="ghost" size="small" aria-label={`Delete ${title}`}>
                    Delete
                  </Button>
                </form>
              </td>
            </tr>
          ))}
        </tbody>
      </Table>
    </>
  );
}
