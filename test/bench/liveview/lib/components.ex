defmodule Bench.Components do
  @moduledoc """
  The same components as Pagewire's app has. HEEx sends the white space between tags, and JSX does
  not. So in all of this app's templates, lines break only inside a tag.
  """
  use Phoenix.Component

  @tones %{"open" => "info", "paid" => "success", "late" => "danger"}

  def document(assigns) do
    ~H"""
    <!DOCTYPE html><html><head><meta
      name="csrf-token"
      content={Plug.CSRFProtection.get_csrf_token()}
    /></head><body>{@inner_content}</body></html>
    """
  end

  attr :tone, :string
  slot :inner_block

  def badge(assigns) do
    ~H"""
    <span class={"badge #{@tone}"}>{render_slot(@inner_block)}</span>
    """
  end

  attr :variant, :string
  attr :rest, :global
  slot :inner_block

  def button(assigns) do
    ~H"""
    <button type="button" class={"button #{@variant}"} {@rest}>{render_slot(@inner_block)}</button>
    """
  end

  def trash_icon(assigns) do
    ~H"""
    <svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true"><path
      d="M3 4h10l-1 10H4zM6 2h4"
    /></svg>
    """
  end

  attr :order, :map
  attr :selected, :boolean, default: false

  def row(assigns) do
    ~H"""
    <tr phx-click="select" phx-value-id={@order.id} class={@selected && "selected"}
      ><td>{@order.id}</td><td
      >{@order.label}</td><td
      >{:erlang.float_to_binary(@order.cents / 100, decimals: 2)}</td><td
      ><.badge tone={tone(@order.state)}>{@order.state}</.badge></td><td
      ><.button variant="ghost" aria-label="Remove" phx-click="remove" phx-value-id={@order.id}
      ><.trash_icon /></.button></td></tr>
    """
  end

  defp tone(state), do: @tones[state]

  attr :id, :any, default: nil
  attr :name, :any
  attr :label, :string, default: nil
  attr :value, :any
  attr :type, :string, default: "text"
  attr :field, Phoenix.HTML.FormField
  attr :errors, :list, default: []
  attr :rest, :global

  @doc "As in the `core_components.ex` that Phoenix generates."
  def input(%{field: %Phoenix.HTML.FormField{} = field} = assigns) do
    errors = if used_input?(field), do: field.errors, else: []

    assigns
    |> assign(field: nil, id: assigns.id || field.id)
    |> assign(:errors, Enum.map(errors, &elem(&1, 0)))
    |> assign_new(:name, fn -> field.name end)
    |> assign_new(:value, fn -> field.value end)
    |> input()
  end

  def input(assigns) do
    ~H"""
    <div class="fieldset"><label><span :if={@label} class="label">{@label}</span><input
      type={@type}
      name={@name}
      id={@id}
      value={Phoenix.HTML.Form.normalize_value(@type, @value)}
      class={["input", @errors != [] && "input-error"]}
      {@rest}
    /></label><p :for={error <- @errors} class="error">{error}</p></div>
    """
  end

  attr :name, :string

  def avatar(assigns) do
    ~H"""
    <span class="avatar" title={@name}>{String.first(@name)}</span>
    """
  end

  attr :message, :map
  attr :id, :string, default: nil

  def message(assigns) do
    ~H"""
    <li id={@id} class={if @message.author == "Ada", do: "message mine", else: "message"}
      ><.avatar name={@message.author} /><div
      ><header><b>{@message.author}</b><time>{clock(@message.at)}</time></header><p
      >{@message.text}</p></div><.button
        variant="ghost"
        aria-label="Delete"
        phx-click="delete"
        phx-value-id={@message.id}
      ><.trash_icon /></.button></li>
    """
  end

  defp clock(minutes) do
    "#{div(minutes, 60)}:#{String.pad_leading(Integer.to_string(rem(minutes, 60)), 2, "0")}"
  end

  attr :title, :string
  slot :inner_block

  def card(assigns) do
    ~H"""
    <section class="card"><h2>{@title}</h2>{render_slot(@inner_block)}</section>
    """
  end

  attr :card, :map

  def stat(assigns) do
    ~H"""
    <.card title={@card.title}><p class="value">{@card.value}</p><.badge
      tone={if @card.delta < 0, do: "danger", else: "success"}
    >{@card.delta}%</.badge></.card>
    """
  end
end
