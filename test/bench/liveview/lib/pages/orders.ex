defmodule Bench.Pages.Orders do
  use Phoenix.LiveView
  import Bench.Components
  alias Bench.Orders

  def mount(%{"rows" => rows, "table" => table}, _session, socket) do
    orders = Orders.read(table, String.to_integer(rows))
    {:ok, assign(socket, table: table, selected: 0, orders: orders)}
  end

  def handle_event("select", %{"id" => id}, socket) do
    {:noreply, assign(socket, selected: String.to_integer(id))}
  end

  def handle_event("swap", _params, socket) do
    {:noreply, assign(socket, orders: Orders.swap(socket.assigns.table))}
  end

  def handle_event("create", _params, socket) do
    %{table: table, orders: orders} = socket.assigns
    {:noreply, assign(socket, orders: Orders.create(table, length(orders)))}
  end

  def render(assigns) do
    ~H"""
    <main><button type="button" phx-click="swap" /><button
      type="button"
      phx-click="create"
    /><table><tbody><.row
      :for={order <- @orders}
      :key={order.id}
      order={order}
      selected={order.id == @selected}
    /></tbody></table></main>
    """
  end
end
