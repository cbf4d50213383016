# A row for each state that an order has had, with the times between which it held.
snapshots:
  - name: order_history
    relation: ref("orders")
    config:
      unique_key: order_id
      strategy: timestamp
      updated_at: changed_at
