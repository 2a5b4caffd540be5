-- Statements that cannot be right.
with statements as (
    select
        statements.*,
        firms.currency as firm_currency,
        firms.first_date is null as is_unlisted
    from {{ ref('stg_statements') }} as statements
    left join {{ ref('int_firms') }} as firms on statements.firm_id = firms.firm_id
)

{{ findings('statements', 'firm_id, period_end as date, file_id, line', [
    ('total_liabilities < 0', 'error', 'negative_liabilities',
        'Total liabilities are {total_liabilities:,.0f}; there is no result while this statement is in force.'),
    ('total_liabilities is null', 'error', 'missing_liabilities',
        'Total liabilities are empty; there is no result while this statement is in force.'),
    ('is_unlisted and coalesce(total_assets, 0) <= 0', 'error', 'missing_assets',
        'Total assets are empty or not positive, and a firm without prices cannot be scored without them.'),
    ('total_liabilities = 0', 'warning', 'zero_liabilities',
        'Total liabilities are 0, which gives an EDP of 0. If the figure is unknown, leave it empty.'),
    ('shares_outstanding <= 0', 'warning', 'non_positive_shares.statement',
        'The share count is {shares_outstanding:,.0f}; the last positive one is used instead.'),
    ('stated_available_on < period_end', 'warning', 'available_before_period_end',
        'available_on is {stated_available_on}, before the period ends; {available_on} is used instead.'),
    ('currency <> firm_currency', 'error', 'mixed_currencies.statement',
        'The statement is in {currency} and the firm in {firm_currency}, so it gives no result.'),
]) }}
union all by name
{{ findings(ref('int_statements_in_force'), 'firm_id, period_end as date, file_id, line', [
    ('total_liabilities >= 0 and (debt_due_next < 0 or ' ~ has_negative_bucket() ~ ')', 'warning', 'inconsistent_liabilities',
        'A part of the liabilities is negative or exceeds its total; the models that read that part give no result.'),
    ('cash_held_from is not null', 'info', 'held_figure.cash',
        'The statement gives no cash, so that of {cash_held_from} holds (statements.hold_income).'),
    ('split_held_from is not null', 'info', 'held_figure.split',
        'The statement does not split its liabilities, so they are split as on {split_held_from} (statements.hold_income).'),
]) }}
