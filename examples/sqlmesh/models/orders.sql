MODEL (
  name shop.orders,
  kind SEED (path '../seeds/orders.csv'),
  columns (order_id INT, amount INT, day DATE)
);
