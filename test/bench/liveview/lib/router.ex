defmodule Bench.Router do
  use Phoenix.Router
  import Phoenix.LiveView.Router

  pipeline :browser do
    plug :accepts, ["html"]
    plug :fetch_session
    plug :fetch_live_flash
    plug :put_root_layout, html: {Bench.Components, :document}
    plug :protect_from_forgery
    plug :put_secure_browser_headers
  end

  forward "/memory", Bench.MemoryProbe

  scope "/", Bench.Pages do
    pipe_through :browser

    live "/board", Board
    live "/chat", Chat
    live "/chat-stream", ChatStream
    live "/counter", Counter
    live "/dashboard", Dashboard
    live "/form", Form
    live "/orders", Orders
  end
end
