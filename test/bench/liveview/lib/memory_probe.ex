defmodule Bench.MemoryProbe do
  @moduledoc "Answers with the bytes that are live after a collection, without the database's."

  def init(options), do: options

  def call(conn, _options) do
    for _round <- 1..2 do
      for process <- Process.list(), awake?(process), do: :erlang.garbage_collect(process)
      Process.sleep(100)
    end

    Plug.Conn.send_resp(conn, 200, to_string(:erlang.memory(:total) - :erlang.memory(:ets)))
  end

  # Collecting a hibernated process would give it a larger heap again.
  defp awake?(process) do
    case Process.info(process, :current_function) do
      {:current_function, {_module, name, _arity}} -> not (Atom.to_string(name) =~ "hibernate")
      _ended -> false
    end
  end
end
