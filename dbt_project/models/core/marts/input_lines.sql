with lines as (
    {% for input, model, owner, day, item in [
        ('prices', 'stg_prices', 'firm_id', 'date', "''"),
        ('splits', 'stg_splits', 'firm_id', 'date', "format('ratio {:g}', coalesce(ratio, 0))"),
        ('statements', 'int_statements_in_force', 'firm_id', 'available_on', "'period to ' || period_end"),
        ('shares', 'int_share_counts', 'firm_id', 'known_on', "'counted on ' || shares_date"),
        ('yield_curve', 'int_curve_points', 'currency', 'date', "tenor_years || ' years'"),
        ('bond_quotes', 'int_bond_quotes', "coalesce(firm_id, '')", 'date', 'bond_id'),
        ('spreads', 'stg_spreads', 'firm_id', 'date', "''"),
        ('ratings', 'int_rating_actions', 'firm_id', 'date', 'agency'),
        ('defaults', 'int_default_events', 'firm_id', 'date', "''"),
    ] %}
        select
            '{{ input }}' as input,
            {{ owner }} as owner,
            {{ day }} as date,
            {{ item }} as item,
            file_id,
            line
        from {{ ref(model) }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

files as (
    select * from {{ ref('stg_files') }}
)

select
    lines.input,
    lines.owner,
    lines.date,
    lines.item,
    files.file,
    lines.line
from lines
inner join files on lines.file_id = files.file_id
