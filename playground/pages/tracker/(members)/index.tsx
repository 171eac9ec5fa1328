import { type Child, Head, useQuery } from "pagewire";
import { Table } from "pagewire/ui";
import { issues } from "../../../tracker/issues.ts";

export default function Issues(): Child {
  const rows = useQuery(issues);
  return (
    <>
      <Head>
        <title>Issues</title>
      </Head>
      <h1>Issues</h1>
      {rows.length === 0 ? (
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
            {rows.map(({ id, title, priority, open }) => (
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
