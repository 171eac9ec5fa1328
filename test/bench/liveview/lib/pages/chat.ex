defmodule Bench.Pages.Chat do
  use Phoenix.LiveView
  import Bench.Components
  alias Bench.Samples

  def mount(_params, _session, socket), do: {:ok, assign(socket, messages: Samples.messages())}

  def handle_event("send", _params, socket), do: {:noreply, append(socket, nil)}

  def handle_event("ask", _params, socket) do
    Samples.request_token(0)
    {:noreply, append(socket, "")}
  end

  def handle_info({:token, number}, socket) do
    Samples.request_token(number + 1)
    messages = List.update_at(socket.assigns.messages, -1, &Samples.add_token(&1, number))
    {:noreply, assign(socket, messages: messages)}
  end

  defp append(socket, text) do
    update(socket, :messages, &(&1 ++ [Samples.message(List.last(&1).id + 1, text)]))
  end

  def render(assigns) do
    ~H"""
    <main><button type="button" phx-click="send" /><button type="button" phx-click="ask" /><ul><.message
      :for={message <- @messages}
      :key={message.id}
      message={message}
    /></ul></main>
    """
  end
end
