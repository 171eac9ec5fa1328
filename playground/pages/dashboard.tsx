import { type Child, ErrorBoundary, Head, Suspense, useQuery, useState, useView } from "pagewire";
import { Button, Card, Field, Select, Stack } from "pagewire/ui";
import { cards, favourites, LANES } from "../kanban.ts";

function Favourites({ lane }: { lane: string }): Child {
  return (
    <ol aria-label={`Most votes in ${lane || "all lanes"}`}>
      {useQuery(favourites, lane).map(({ id, title, votes }) => (
        <li key={id}>
          {title} ({votes})
        </li>
      ))}
    </ol>
  );
}

export default function Dashboard(): Child {
  const { locale, timeZone } = useView();
  const all = useQuery(cards);
  const [lane, setLane] = useState("");
  return (
    <Stack>
      <Head>
        <title>Dashboard</title>
      </Head>
      <h1>Dashboard</h1>
      <p class="muted">
        The <a href="/kanban">kanban board</a> as of {new Date().toLocaleTimeString(locale, { timeZone })} ({timeZone}).
      </p>
      <div class="figures">
        {LANES.map((name) => (
          <Card key={name}>
            <b class="figure">{all.filter((card) => card.lane === name).length}</b> {name}
          </Card>
        ))}
      </div>
      <Card>
        <h2>Most votes</h2>
        <Field label="Lane">
          <Select value={lane} onChange={({ value }) => setLane(value)}>
            <option value="">All</option>
            {LANES.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Select>
        </Field>
        <ErrorBoundary fallback={(_, retry) => <Button onClick={retry}>Try again</Button>}>
          <Suspense fallback={<p role="status">This one takes a while…</p>}>
            <Favourites lane={lane} />
          </Suspense>
        </ErrorBoundary>
      </Card>
    </Stack>
  );
}
