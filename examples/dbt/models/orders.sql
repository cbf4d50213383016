-- The latest state of each order. After the first build, only newer events are read, and merged in.
{{ config(materialized="incremental", incremental_strategy="merge", unique_key="order_id") }}

select order_id, max_by(status, changed_at) as status, max_by(amount, changed_at) as amount, max(changed_at) as changed_at
from {{ ref("order_events") }}
{% if is_incremental() %}
where changed_at > (select max(changed_at) from {{ this }})
{% endif %}
group by order_id
