# From this folder: emberline run --warehouse warehouse -- dbt build
name: shop
profile: shop

flags:
  send_anonymous_usage_stats: false

seeds:
  +file_format: delta
models:
  +file_format: delta
snapshots:
  +file_format: delta
