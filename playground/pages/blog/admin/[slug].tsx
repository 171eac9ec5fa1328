import { type Child, type FormEvent, Head, type LoadContext, notFound, type PageProps, redirect } from "pagewire";
import { findPost, type Post, updatePost } from "../../../blog/posts.ts";

export function load({ params }: LoadContext): Post {
  const post = findPost(params.slug);
  if (!post) throw notFound("There is no such post");
  return post;
}

export default function Edit({ data: post }: PageProps<typeof load>): Child {
  function save({ formData }: FormEvent): void {
    const title = String(formData.get("title")).trim() || post.title;
    updatePost(post.slug, { title, body: String(formData.get("body")), draft: !formData.has("published") });
    throw redirect(`/blog/${post.slug}`);
  }
  return (
    <>
      <Head>
        <title>Edit {post.title}</title>
      </Head>
      <h1>Edit</h1>
      <form onSubmit={save} class="stacked">
        <label for="title">Title</label>
        <input id="title" name="title" defaultValue={post.title} maxlength={100} required />
        <label for="body">Text</label>
        <textarea id="body" name="body" rows={10} defaultValue={post.body} />
        <label>
          <input type="checkbox" name="published" defaultChecked={!post.draft} /> Published
        </label>
        <button type="submit">Save</button>
      </form>
    </>
  );
}
