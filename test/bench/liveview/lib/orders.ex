defmodule Bench.Orders do
  @moduledoc """
  The database. ETS copies, so each read gives new terms. A write returns its result, so that an
  event costs one copy out and one in.
  """

  @states {"open", "paid", "late"}
  @renamed_index 50

  def create_store, do: :ets.new(__MODULE__, [:named_table, :public])

  def read(table, count \\ 0) do
    case :ets.lookup(__MODULE__, table) do
      [{_table, orders}] -> orders
      [] -> write(table, make(1, count))
    end
  end

  def swap(table) do
    orders = read(table)

    swapped =
      orders
      |> List.replace_at(1, Enum.at(orders, -2))
      |> List.replace_at(-2, Enum.at(orders, 1))

    write(table, swapped)
  end

  def create(table, count) do
    last_id = Enum.reduce(read(table), 0, &max(&1.id, &2))
    write(table, make(last_id + 1, count))
  end

  def rename(table) do
    orders = read(table)
    order = Map.update!(Enum.at(orders, @renamed_index), :label, &toggle_mark/1)
    write(table, List.replace_at(orders, @renamed_index, order))
    order
  end

  defp toggle_mark(label) do
    if String.ends_with?(label, "!"), do: String.slice(label, 0..-5//1), else: label <> " !!!"
  end

  defp make(first_id, count) do
    for id <- first_id..(first_id + count - 1) do
      %{
        id: id,
        label: Bench.Samples.label(id),
        state: elem(@states, rem(id, 3)),
        cents: rem(id * 7919, 100_000)
      }
    end
  end

  defp write(table, orders) do
    :ets.insert(__MODULE__, {table, orders})
    orders
  end
end
