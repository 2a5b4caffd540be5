{{ config(materialized='table', tags=['rated']) }}

-- One row per cell and grouping, with the segment that the cell belongs to.
with cells as (
    select
        cell,
        industry,
        size_class,
        extra_segments
    from {{ ref('int_day_cells') }}
    group by all
),

firm_columns as (
    select coalesce(list_distinct(flatten(list(json_keys(attributes)))), []) as names
    from {{ ref('int_firms') }}
),

extra_groupings as (
    select
        [
            if(
                list_contains(names, name),
                name,
                error(
                    'calibration.group_by names '
                    || name
                    || ', which is no extra column of the firms input. Those are: '
                    || coalesce(nullif(array_to_string(list_sort(names), ', '), ''), 'none')
                )
            )
            for name in {{ setting('calibration.group_by') }}
        ] as names
    from firm_columns
)

select
    cells.cell,
    unnest(['all', 'industry', 'size', 'industry_size'] || extra_groupings.names) as grouping,
    unnest(
        ['all', cells.industry, cells.size_class, cells.industry || ' / ' || cells.size_class] || cells.extra_segments
    ) as segment
from cells
cross join extra_groupings
