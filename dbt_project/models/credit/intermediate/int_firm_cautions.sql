{{ config(materialized='table') }}

-- int_latest_figures, with what a reader should know before relying on them.
with latest as (
    select * from {{ ref('int_latest_figures') }}
),

{#
    Findings that are no cautions: pd_1y does not read their input, the build has put them right for the latest day, or
    another caution says the same.
#}
{% set spent = (
    'equal_bond_weights', 'unusable_bond_quote', 'missing_spread', 'non_positive_spread', 'inconsistent_liabilities',
    'unknown_rating', 'duplicate_rating', 'bad_tick', 'inferred_split', 'closes_taken_as_adjusted', 'misdated_split',
    'duplicate_split', 'dividend_adjusted_close', 'non_positive_adj_close', 'non_positive_price', 'missing_price',
    'thin_trading', 'no_trades', 'stale_statement', 'unknown_firm',
) %}
-- A jump of the price stays in the year's volatility. Any other fault goes with the statement in force.
faults as (
    select
        issues.firm_id,
        issues.kind,
        max(issues.date) as date
    from {{ ref('int_input_issues') }} as issues
    inner join latest on issues.firm_id = latest.firm_id
    where
        issues.severity <> 'info'
        and issues.kind not in {{ spent }}
        and coalesce(
            issues.date >= case
                when issues.code in ('price_jump', 'possible_split.price') then latest.last_date - 365
                when issues.kind like '%override%' then null
                else latest.statement_period_end
            end,
            true
        )
    group by all
),

worded_faults as (
    select
        firm_id,
        list(
            if(
                date is null,
                {{ sentence('fault.undated', '{kind}') }},
                {{ sentence('fault.dated', '{kind} on {date}') }}
            )
            order by date desc, kind
        ) as faults
    from faults
    group by firm_id
),

awaited as (
    select
        statements.firm_id,
        min(statements.available_on) as awaited_on
    from {{ ref('int_statements_in_force') }} as statements
    inner join latest on statements.firm_id = latest.firm_id and statements.available_on > latest.as_of_date
    group by statements.firm_id
),

-- `figures` is a struct, which the linter takes for a table.
-- noqa: disable=RF01
judged as (
    select
        latest.*,
        worded_faults.faults,
        awaited.awaited_on,
        latest.basis in ('reference', 'hazard', 'accounts') as is_modelled,
        concat_ws(
            ', ',
            if(figures.net_income is null, 'net_income', null),
            if(figures.cash is null and coalesce(figures.net_income < 0, true), 'cash', null),
            if(figures.total_assets is null and coalesce(figures.net_income < 0, true), 'total_assets', null)
        ) as unknown
    from latest
    left join worded_faults on latest.firm_id = worded_faults.firm_id
    left join awaited on latest.firm_id = awaited.firm_id
)

select
    * exclude (faults, awaited_on, is_modelled, unknown),
    {{ sentences([
        ("lapse = 'no_result' and last_date is not null", 'caution.no_result',
            'No result since {last_result_date}, though prices go on: see firm_pd.status'),
        ("lapse = 'no_result' and last_date is null", 'caution.unusable_statement',
            'The latest statement gives no result ({last_status})'),
        ("lapse = 'never_priced' and is_carried", 'caution.never_priced', 'The prices give no result ({last_status})'),
        ('as_of_date - last_date > ' ~ setting('watchlist.stale_days'), 'caution.no_price', 'No price since {last_date}'),
        ("is_carried and last_date is not null and basis = 'accounts'", 'caution.by_accounts',
            'The PD is that of the accounts to {period_end}', {'period_end': 'figures.statement_period_end'}),
        ("is_carried and last_date is not null and basis not in ('accounts', 'agency_rating')", 'caution.carried',
            'The PD is that of {date}'),
        ('pd_1y is null and statement_period_end is null and awaited_on is not null', 'caution.awaited_statement',
            'Its first statement counts from {awaited_on}: give available_on if it was known sooner'),
        ('final_pd_1y < 1 and (is_impaired or days_past_due > ' ~ setting('loans.stage_3_days_past_due') ~ ')',
            'caution.stage_3', 'The loan tape puts its loans in stage 3, and the PD does not know that: list its default'),
        ('is_illiquid', 'caution.illiquid', 'Thinly traded, which can understate the risk'),
        ('not is_in_default and figures.total_liabilities > figures.total_assets', 'caution.negative_equity',
            'Liabilities exceed assets'),
        ('not is_in_default and coalesce(last_date, as_of_date) > '
            ~ add_months('statement_period_end', setting('checks.old_statement_months')),
            'caution.old_statement', 'The latest statement is old: it is of {statement_period_end}'),
        ("is_modelled and unknown <> ''", 'caution.estimated', 'Not given, and so estimated: {unknown}'),
        ("not is_in_default and rating_method = 'reference' and currency is null", 'caution.no_currency',
            'Rated without its size, as its currency is unknown: give firms a currency column, or set currency'),
        ("not is_in_default and rating_method = 'reference' and currency is not null and figures.per_usd is null",
            'caution.no_rate', 'Rated without its size: load fx_rates for {currency}'),
        ('edp_1y >= ' ~ setting('evaluation.warning_edp') ~ ' and edp_1y > 20 * pd_1y',
            'caution.models_differ', "Merton's EDP of {edp:.2f}% is far from the PD of {pd:.2f}%: check the share count and the volatility",
            {'edp': '100 * edp_1y', 'pd': '100 * pd_1y'}),
        ('faults is not null', 'caution.faults', 'Check data_issues: {faults:items}'),
    ]) }} as cautions
from judged
