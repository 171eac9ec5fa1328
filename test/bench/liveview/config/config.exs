import Config

config :logger, level: :warning
config :phoenix, json_library: Jason, logger: false

config :bench, Bench.Endpoint,
  adapter: Bandit.PhoenixAdapter,
  server: true,
  pubsub_server: Bench.PubSub,
  secret_key_base: String.duplicate("benchmark", 8),
  check_origin: false
