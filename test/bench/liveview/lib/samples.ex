defmodule Bench.Samples do
  @moduledoc "The same labels, messages and cards as Pagewire's app has."

  @sizes ~w(tiny narrow broad hollow sturdy ancient polished crooked gentle)
  @colours ~w(amber teal crimson olive violet ivory navy)
  @things ~w(kettle ladder compass violin lantern anchor saddle barrel quilt oar bell)
  @labels 0..692
          |> Enum.map(fn number ->
            Enum.map_join([@sizes, @colours, @things], " ", &Enum.at(&1, rem(number, length(&1))))
          end)
          |> List.to_tuple()

  @authors {"Ada", "Grace", "Linus"}
  @token_count 200
  @token_gap_ms 10

  def label(number), do: elem(@labels, rem(number, tuple_size(@labels)))

  def message(id, text \\ nil) do
    %{
      id: id,
      author: elem(@authors, rem(id, 3)),
      at: 600 + id,
      text: text || Enum.map_join(0..5, ", ", &label(id * 7 + &1))
    }
  end

  def messages, do: Enum.map(1..300, &message/1)

  @doc "Sends the caller `{:token, number}` after a pause, unless the answer is complete."
  def request_token(number) when number < @token_count do
    Process.send_after(self(), {:token, number}, @token_gap_ms)
  end

  def request_token(_number), do: nil

  def add_token(message, number), do: %{message | text: message.text <> "tok#{number} "}

  def cards do
    for id <- 1..20, do: %{id: id, title: label(id), value: id * 1000, delta: rem(id * 7, 21) - 10}
  end
end
