import { type Child, type FormEvent, Head, js, shared, useAction, useFlash, useShared, useView } from "pagewire";
import { Badge, Button, Input, Menu, MenuItem, Sortable, type SortEvent, Toast } from "pagewire/ui";
import { type Card, COLUMNS, FIRST_CARDS, LIMITS, withMove } from "../kanban.ts";

const board = shared("kanban", FIRST_CARDS);

function CardBody({ card }: { card: Card }): Child {
  const change = (update: (own: Card) => Card[]): Promise<unknown> =>
    board.update((cards) => cards.flatMap((other) => (other.id === card.id ? update(other) : other)));
  const vote = useAction(() => change((own) => [{ ...own, votes: own.votes + 1 }]));
  const remove = useAction(() => change(() => []));
  return (
    <div class="kanban-card" hidden={remove.during(true, false)}>
      <span>{card.title}</span>
      <Button size="small" title={`Vote for ${card.title}`} onClick={vote}>
        ▲ {vote.during(card.votes + 1, card.votes)}
      </Button>
      <Menu label="⋯" aria-label={`More for ${card.title}`} variant="ghost" size="small" align="end">
        <MenuItem onClick={js.copy(card.title)}>Copy the title</MenuItem>
        <MenuItem tone="danger" onClick={remove}>
          Delete
        </MenuItem>
      </Menu>
    </div>
  );
}

export default function Kanban(): Child {
  const view = useView();
  const messages = useFlash();
  const [cards, update] = useShared(board);
  const add = useAction(async ({ formData }: FormEvent) => {
    const card = {
      id: crypto.randomUUID(),
      title: String(formData.get("title")).slice(0, 80),
      column: "To do",
      votes: 0,
    };
    await update((current) => [...current.slice(-99), card]);
    view.redraw("#new-card");
  });

  async function move({ item, to, before }: SortEvent<Card>): Promise<void> {
    const after = await update((current) => withMove(current, item.id, to, before?.id));
    if (after.find(({ id }) => id === item.id)?.column !== to) view.flash(`${to} takes ${LIMITS[to]} cards.`);
  }

  return (
    <>
      <Head>
        <title>Kanban board</title>
      </Head>
      <h1>Kanban board</h1>
      <p class="muted">Open this page twice, and drag a card. Or press Space on its handle, and use the arrow keys.</p>
      <form id="new-card" class="toolbar" onSubmit={add}>
        <Input name="title" aria-label="New card" placeholder="New card" required />
        <Button type="submit">{add.during("Adding…", "Add")}</Button>
      </form>
      <div class="kanban">
        {COLUMNS.map((column) => {
          const own = cards.filter((card) => card.column === column);
          return (
            <section key={column}>
              <h2>
                {column} <Badge>{column in LIMITS ? `${own.length} of ${LIMITS[column]}` : own.length}</Badge>
              </h2>
              <Sortable label={column} group="cards" items={own} itemLabel={({ title }) => title} onMove={move}>
                {(card) => <CardBody card={card} />}
              </Sortable>
            </section>
          );
        })}
      </div>
      <Toast onDismiss={messages.dismiss}>{messages[0]}</Toast>
    </>
  );
}
