import Config

config :bench, Bench.Endpoint,
  http: [ip: {127, 0, 0, 1}, port: String.to_integer(System.fetch_env!("PORT"))],
  live_view: [
    signing_salt: "benchsalt",
    hibernate_after: String.to_integer(System.get_env("HIBERNATE_MS", "15000"))
  ]
