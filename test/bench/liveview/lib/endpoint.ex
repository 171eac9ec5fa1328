defmodule Bench.Endpoint do
  use Phoenix.Endpoint, otp_app: :bench

  @session [store: :cookie, key: "_lv", signing_salt: "benchsalt"]

  # The benchmark's clients send no heartbeats, hence the long timeout.
  socket "/live", Phoenix.LiveView.Socket,
    websocket: [connect_info: [session: @session], timeout: 600_000]

  plug Plug.Parsers, parsers: [:urlencoded], pass: ["*/*"]
  plug Plug.Session, @session
  plug Bench.Router
end
