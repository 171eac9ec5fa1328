defmodule Bench.Pages.Dashboard do
  use Phoenix.LiveView
  import Bench.Components

  def mount(_params, _session, socket) do
    orders = Bench.Orders.read("dashboard", 50)
    {:ok, assign(socket, cards: Bench.Samples.cards(), selected: 0, orders: orders)}
  end

  def handle_event("bump", _params, socket) do
    {:noreply, update(socket, :cards, fn cards -> Enum.map(cards, &bump/1) end)}
  end

  defp bump(%{id: 7} = card), do: %{card | value: card.value + 1}
  defp bump(card), do: card

  def render(assigns) do
    ~H"""
    <main><button type="button" phx-click="bump" /><div class="grid"><.stat
      :for={card <- @cards}
      :key={card.id}
      card={card}
    /></div><.card title="Orders"><table><tbody><.row
      :for={order <- @orders}
      :key={order.id}
      order={order}
      selected={order.id == @selected}
    /></tbody></table></.card></main>
    """
  end
end
