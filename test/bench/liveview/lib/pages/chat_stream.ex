defmodule Bench.Pages.ChatStream do
  @moduledoc "The chat with a stream, so that the server keeps only the last message."
  use Phoenix.LiveView
  import Bench.Components
  alias Bench.Samples

  def mount(_params, _session, socket) do
    messages = Samples.messages()
    {:ok, socket |> assign(last: List.last(messages)) |> stream(:messages, messages)}
  end

  def handle_event("send", _params, socket) do
    {:noreply, put_last(socket, Samples.message(socket.assigns.last.id + 1))}
  end

  def handle_event("ask", _params, socket) do
    Samples.request_token(0)
    {:noreply, put_last(socket, Samples.message(socket.assigns.last.id + 1, ""))}
  end

  def handle_info({:token, number}, socket) do
    Samples.request_token(number + 1)
    {:noreply, put_last(socket, Samples.add_token(socket.assigns.last, number))}
  end

  defp put_last(socket, message) do
    socket |> assign(last: message) |> stream_insert(:messages, message)
  end

  def render(assigns) do
    ~H"""
    <main><button type="button" phx-click="send" /><button type="button" phx-click="ask" /><ul
      id="m"
      phx-update="stream"
    ><.message :for={{id, message} <- @streams.messages} id={id} message={message} /></ul></main>
    """
  end
end
