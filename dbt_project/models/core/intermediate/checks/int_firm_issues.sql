-- Firms that one input has and another lacks. One finding for each firm and input, at its first line.
with firms as (
    select * from {{ ref('int_firms') }}
),

mentions as (
    {% for input, model, day in [
        ('prices', 'stg_prices', 'date'),
        ('statements', 'stg_statements', 'period_end'),
        ('splits', 'stg_splits', 'date'),
        ('bond_quotes', 'int_bond_quotes', 'date'),
        ('spreads', 'stg_spreads', 'date'),
        ('ratings', 'stg_ratings', 'date'),
        ('defaults', 'stg_defaults', 'date'),
    ] %}
        select
            '{{ input }}' as input,
            firm_id,
            count(*) as n_rows,
            min({{ day }}) as date,
            arg_min(file_id, {{ day }}) as file_id,
            arg_min(line, {{ day }}) as line
        from {{ ref(model) }}
        where firm_id is not null
        group by firm_id
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

matched as (
    select
        mentions.*,
        firms.first_date is not null as has_prices,
        firms.firm_id is not null as is_known,
        not firms.is_listed and (select bool_or(listed.is_listed) from firms as listed) as is_off_list,
        bool_or(mentions.input = 'statements') over (partition by mentions.firm_id) as has_statements
    from mentions
    left join firms on mentions.firm_id = firms.firm_id
)

{{ findings('matched', 'firm_id, date, file_id, line', [
    ('not is_known', 'warning', 'unknown_firm.rows',
        '{n_rows} rows of {input:words} are for a firm that has no prices and is not among the firms.'),
    ("input = 'prices' and is_off_list", 'warning', 'unknown_firm.unlisted',
        'The firm has prices but is not among the firms, so it has no name or industry.'),
    ("input = 'statements' and is_known and not has_prices", 'info', 'no_prices',
        'The firm has statements and no prices, so it is scored by its accounts alone.'),
    ("input = 'prices' and not has_statements", 'warning', 'no_statements',
        'The firm has prices and no statements, so it has no results. Do both use the same identifier?'),
]) }}
