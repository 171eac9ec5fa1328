import { type Child, Head, type PageProps, useChannel, useView } from "pagewire";
import { Table } from "pagewire/ui";
import { changes, type Issue, listIssues } from "../../../tracker/issues.ts";

export function load(): Issue[] {
  return listIssues();
}

export default function Issues({ data: issues }: PageProps<typeof load>): Child {
  const view = useView();
  useChannel(changes, () => view.refresh());
  return (
    <>
      <Head>
        <title>Issues</title>
      </Head>
      <h1>Issues</h1>
      {issues.length === 0 ? (
        <p class="muted">There are no issues yet.</p>
      ) : (
        <Table>
          <thead>
            <tr>
              <th>Title</th>
              <th>Priority</th>
              <th>State</th>
            </tr>
          </thead>
          <tbody>
            {issues.map(({ id, title, priority, open }) => (
              <tr key={id}>
                <td>
                  <a href={`/tracker/${id}`}>{title}</a>
                </td>
                <td>{priority}</td>
                <td>{open ? "Open" : "Closed"}</td>
              </tr>
            ))}
          </tbody>
        </Table>
      )}
    </>
  );
}
