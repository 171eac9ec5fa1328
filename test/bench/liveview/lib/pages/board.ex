defmodule Bench.Pages.Board do
  use Phoenix.LiveView
  import Bench.Components
  alias Bench.Orders

  def mount(_params, _session, socket) do
    if connected?(socket), do: Phoenix.PubSub.subscribe(Bench.PubSub, "board")
    {:ok, assign(socket, orders: Orders.read("board", 100))}
  end

  def handle_event("rename", _params, socket) do
    Phoenix.PubSub.broadcast(Bench.PubSub, "board", {:updated, Orders.rename("board")})
    {:noreply, socket}
  end

  def handle_info({:updated, updated}, socket) do
    replace = fn order -> if order.id == updated.id, do: updated, else: order end
    {:noreply, update(socket, :orders, &Enum.map(&1, replace))}
  end

  def render(assigns) do
    ~H"""
    <main><button type="button" phx-click="rename" /><table><tbody><.row
      :for={order <- @orders}
      :key={order.id}
      order={order}
    /></tbody></table></main>
    """
  end
end
