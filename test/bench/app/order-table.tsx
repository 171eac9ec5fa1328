import * as kit from "pagewire/ui";

const TONES = { open: "info", paid: "success", late: "danger" };

function Badge({ tone, children }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

function Button({ variant, ...rest }) {
  return <button type="button" class={`button ${variant}`} {...rest} />;
}

function TrashIcon() {
  return (
    <svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
      <path d="M3 4h10l-1 10H4zM6 2h4" />
    </svg>
  );
}

function rowWith({ Badge, Button }) {
  return function Row({ order, selected, onSelect, onRemove }) {
    return (
      <tr onClick={onSelect} class={selected ? "selected" : undefined}>
        <td>{order.id}</td>
        <td>{order.label}</td>
        <td>{(order.cents / 100).toFixed(2)}</td>
        <td>
          <Badge tone={TONES[order.state]}>{order.state}</Badge>
        </td>
        <td>
          <Button variant="ghost" aria-label="Remove" onClick={() => onRemove(order.id)}>
            <TrashIcon />
          </Button>
        </td>
      </tr>
    );
  };
}

export const OwnRow = rowWith({ Badge, Button });
export const KitRow = rowWith(kit);
