defmodule Bench.Pages.Form do
  use Phoenix.LiveView
  import Bench.Components

  @names for index <- 0..29, do: :"field#{index}"

  def mount(_params, _session, socket) do
    form = to_form(Map.new(@names, &{to_string(&1), ""}), as: :f)
    {:ok, assign(socket, names: @names, orders: Bench.Orders.read("form", 200), form: form)}
  end

  def handle_event("validate", %{"f" => values}, socket) do
    errors =
      for name <- @names, String.length(values[Atom.to_string(name)]) > 100 do
        {name, {"is too long", []}}
      end

    {:noreply, assign(socket, form: to_form(values, as: :f, errors: errors, action: :validate))}
  end

  def render(assigns) do
    ~H"""
    <main><.form for={@form} id="f" phx-change="validate" phx-submit="save"><.input
      :for={name <- @names}
      :key={name}
      field={@form[name]}
      label={Atom.to_string(name)}
    /><button type="submit">Save</button></.form><table><tbody><.row
      :for={order <- @orders}
      :key={order.id}
      order={order}
    /></tbody></table></main>
    """
  end
end
