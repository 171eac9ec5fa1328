defmodule Bench.Application do
  use Application

  def start(_type, _args) do
    # Unconsolidated protocols would make LiveView slower than it is in production.
    true = Protocol.consolidated?(Phoenix.HTML.Safe)
    true = Protocol.consolidated?(Jason.Encoder)

    Bench.Orders.create_store()
    spawn(&halt_when_input_closes/0)
    children = [{Phoenix.PubSub, name: Bench.PubSub}, Bench.Endpoint]
    Supervisor.start_link(children, strategy: :one_for_one)
  end

  # So the server never outlives the benchmark that started it.
  defp halt_when_input_closes do
    IO.read(:stdio, :eof)
    System.halt(0)
  end
end
