defmodule Bench.MixProject do
  use Mix.Project

  # Indirect dependencies are listed too, so that every machine measures the same code.
  @packages [
    bandit: "1.12.5",
    hpax: "1.0.4",
    jason: "1.4.5",
    mime: "2.0.7",
    phoenix: "1.8.12",
    phoenix_html: "4.3.0",
    phoenix_live_view: "1.2.10",
    phoenix_pubsub: "2.2.0",
    phoenix_template: "1.0.4",
    plug: "1.19.2",
    plug_crypto: "2.1.1",
    telemetry: "1.4.1",
    thousand_island: "1.5.0",
    websock: "0.5.3",
    websock_adapter: "0.6.0"
  ]

  def project do
    [app: :bench, version: "0.1.0", deps: deps(System.get_env("HEX_PACKAGES", ""))]
  end

  def application do
    [mod: {Bench.Application, []}, extra_applications: [:logger]]
  end

  defp deps("") do
    for {name, version} <- @packages, do: {name, "== #{version}"}
  end

  defp deps(folder) do
    for {name, version} <- @packages do
      {name, "== #{version}", path: Path.join(folder, "#{name}"), override: true, manager: :mix}
    end
  end
end
