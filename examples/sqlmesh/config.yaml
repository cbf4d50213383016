gateways:
  local:
    connection:
      type: spark
    # SQLMesh cannot keep its own state in Spark.
    state_connection:
      type: duckdb
      database: state.db

model_defaults:
  dialect: spark
  start: 2024-06-01

disable_anonymized_analytics: true
