MODEL (
  name shop.revenue,
  kind INCREMENTAL_BY_TIME_RANGE (time_column day),
  audits (not_null(columns := (day, revenue)))
);

SELECT day, sum(amount) AS revenue
FROM shop.orders
WHERE day BETWEEN @start_date AND @end_date
GROUP BY day
