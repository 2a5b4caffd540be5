-- Incomes that look like those of the year to date, as Japanese filings state them, where a year's is wanted. Such a
-- series is a sawtooth, which becomes much smoother once each figure is scaled to the months of the year that have run.
with incomes as (
    select
        firm_id,
        period_end,
        net_income,
        file_id,
        line
    from {{ ref('int_statements_in_force') }}
    where net_income <> 0
    qualify
        available_on = max(available_on) over (partition by firm_id, period_end)
        and period_end > max(period_end) over (partition by firm_id) - 800
),

year_ends as (
    select distinct
        firm_id,
        month(period_end - 14) as month
    from incomes
),

scaled as (
    select
        incomes.*,
        year_ends.month as year_end,
        (month(incomes.period_end - 14) - year_ends.month + 11) % 12 + 1 as months_run,
        12 * incomes.net_income / months_run as yearly
    from incomes
    inner join year_ends on incomes.firm_id = year_ends.firm_id
),

steps as (
    select
        *,
        {% for figure in ('net_income', 'yearly') %}
            abs({{ figure }} - lag({{ figure }}) over by_date)
            / (abs({{ figure }}) + abs(lag({{ figure }}) over by_date)) as step_in_{{ figure }},
        {% endfor %}
        months_run < lag(months_run) over by_date as starts_year
    from scaled
    window by_date as (partition by firm_id, year_end order by period_end)
),

sawteeth as (
    select
        firm_id,
        year_end,
        max(period_end) filter (where months_run < 12) as date,
        arg_max(file_id, period_end) filter (where months_run < 12) as file_id,
        arg_max(line, period_end) filter (where months_run < 12) as line
    from steps
    group by firm_id, year_end
    having count(*) >= 4 and bool_or(starts_year) and avg(step_in_yearly) < 0.6 * avg(step_in_net_income)
    qualify row_number() over (partition by firm_id order by avg(step_in_yearly), year_end) = 1
)

{{ findings('sawteeth', 'firm_id, date, file_id, line', [
    ('true', 'warning', 'cumulative_income',
        "The net income looks cumulative within a year that ends in month {year_end}, which understates a year's profit or loss. Give twelve months' income, or leave it empty in interim statements."),
]) }}
