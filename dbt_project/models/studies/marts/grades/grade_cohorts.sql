with cohorts as materialized (
    {{ yearly_cohorts() }}
),

tested as (
    {{ backtest('cohorts', 'cohort_date') }}
),

pairs as (
    select
        * exclude (untested),
        lag(cohort_date) over by_date as date_before,
        lag(n_firms) over by_date as n_firms_before
    from tested
    window by_date as (order by cohort_date)
),

-- An empty grade counts as half a firm, as a share of 0 has no logarithm.
shares as (
    select
        pairs.cohort_date,
        greatest(count(*) filter (where cohorts.cohort_date = pairs.cohort_date), 0.5) / pairs.n_firms as share,
        greatest(count(*) filter (where cohorts.cohort_date = pairs.date_before), 0.5) / pairs.n_firms_before
            as share_before
    from pairs
    inner join cohorts on cohorts.cohort_date in (pairs.cohort_date, pairs.date_before)
    where pairs.date_before is not null
    group by pairs.cohort_date, pairs.n_firms, pairs.n_firms_before, cohorts.pd_grade
),

indices as (
    select
        cohort_date,
        count(*) as n_grades,
        fsum((share - share_before) * ln(share / share_before)) as psi
    from shares
    group by cohort_date
)

select
    pairs.* exclude (date_before, n_firms_before),
    indices.psi,
    -- The mean of a chi-squared variable, which the index over this factor is between two samples of one population.
    greatest(indices.n_grades - 1, 1) * (1 / pairs.n_firms + 1 / pairs.n_firms_before) as psi_by_chance,
    case
        when psi_by_chance >= 0.1 and indices.psi < 3 * psi_by_chance then 'too_few'
        when indices.psi >= 0.25 then 'shifted'
        when indices.psi >= 0.1 then 'moved'
        when indices.psi is not null then 'stable'
    end as stability
from pairs
left join indices on pairs.cohort_date = indices.cohort_date
order by pairs.cohort_date
