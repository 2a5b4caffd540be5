-- int_latest_figures, with what a reader should know before relying on them.
with figures as (
    select * from {{ ref('int_latest_figures') }}
),

-- A fault stays in the inputs for as long as the year's window, or the statement in force, holds it.
faults as (
    select
        issues.firm_id,
        issues.kind,
        max(issues.date) as date
    from {{ ref('int_input_issues') }} as issues
    inner join figures on issues.firm_id = figures.firm_id
    where
        issues.severity <> 'info'
        and issues.kind not in ('thin_trading', 'no_trades', 'missing_price')
        and coalesce(issues.date >= least(figures.last_date - 400, figures.statement_period_end), true)
    group by all
),

worded_faults as (
    select
        firm_id,
        string_agg(concat(kind, ' on ' || date), ', ' order by date desc, kind) as faults
    from faults
    group by firm_id
)

select
    figures.*,
    nullif(
        concat_ws(
            '; ',
            if(date < last_date, format('No result since {}, though prices go on: see firm_pd.status', date), null),
            if(is_stale and date = last_date, format('No price since {}', date), null),
            if(is_illiquid, 'Thinly traded, which can understate the risk', null),
            'Check data_issues: ' || worded_faults.faults
        ),
        ''
    ) as cautions
from figures
left join worded_faults on figures.firm_id = worded_faults.firm_id
