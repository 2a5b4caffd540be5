"""The overview's tables about the loan book."""

from edp_warehouse.report.packing import Tables, rounded
from edp_warehouse.report.source import Source

_MOST_PORTFOLIOS = 12
_MOST_CONTRIBUTORS = 10
_MOST_CHANGES = 6

_SHOWN = f"""
    create temp table shown_portfolios as
    select portfolio, row_number() over (order by portfolio <> 'all', max(amount) desc, portfolio) as place
    from marts.portfolio_risk
    group by portfolio
    qualify place <= {_MOST_PORTFOLIOS}
"""
_IN_SHOWN = "inner join shown_portfolios as shown on shown.portfolio in ('all', loans.portfolio)"
_RISK = f"""
    from marts.portfolio_risk
    inner join shown_portfolios using (portfolio)
    left join (
        select shown.portfolio, scenario, any_value(weight) as weight, sum(stage_loss) as stage_loss
        from marts.scenario_losses as loans {_IN_SHOWN}
        group by all
    ) using (portfolio, scenario)
    order by place, scenario <> 'base', sum(expected_loss) over (partition by portfolio, scenario), scenario, confidence
"""
_DISTRIBUTION = f"""
    select portfolio, scenario, {rounded("loss_from")} as loss_from, {rounded("loss_to")} as loss_to,
        {rounded("probability")} as probability, {rounded("probability_from_here")} as probability_from_here
    from marts.loss_distribution
    semi join shown_portfolios using (portfolio)
    order by portfolio, scenario, bin
"""
_OVERRIDDEN = """
    create temp table overridden as select distinct firm_id from marts.expected_loss where pd_source = 'override'
"""
_CONTRIBUTORS = f"""
    select parts.*, firms.name, parts.firm_id in (from overridden) as is_overridden,
        count(*) over (partition by portfolio, scenario, confidence) as n_firms
    from marts.risk_contributions as parts
    left join marts.firms using (firm_id)
    semi join shown_portfolios using (portfolio)
    qualify row_number() over (
        partition by portfolio, scenario, confidence order by expected_shortfall desc, firm_id
    ) <= {_MOST_CONTRIBUTORS}
    order by expected_shortfall desc, firm_id
"""
# A warehouse of an earlier release has no exposure_at_default.
_STAGES = f"""
    select shown.portfolio, stage, count(*) as n_exposures,
        sum(greatest(coalesce(exposure_at_default, amount), 0)) as amount,
        sum(stage_loss) as stage_loss,
        sum(risk_weight * exposure_at_default) as risk_weighted,
        sum(stage_loss) filter (pd_source = 'override') as overridden_loss
    from marts.expected_loss as loans {_IN_SHOWN}
    where coalesce(exposure_at_default, amount) is distinct from 0
    group by all
    order by shown.portfolio, stage nulls last
"""
_LAST_CHANGES = f"""
    create temp table last_changes as
    select shown.portfolio, loans.* exclude (portfolio) from marts.provision_changes as loans {_IN_SHOWN}
    where close_date = (select max(close_date) from marts.close_versions)
"""
_LAST_CLOSE = f"""
    select shown.portfolio, close_date, any_value(currency) as currency, coalesce(sum(stage_loss), 0) as stage_loss,
        (select max(close_date, 2)[2] from (select distinct close_date from marts.close_versions)) as previous_date
    from marts.closed_losses as loans {_IN_SHOWN}
    where close_date = (select max(close_date) from marts.close_versions)
    group by shown.portfolio, close_date
"""
_CAUSES = "select portfolio, cause, sum(amount) as amount from last_changes group by all order by all"
_LARGEST_CHANGES = f"""
    select changes.*, firms.name, closed.pd_source = 'override' as is_overridden
    from (
        select portfolio, close_date, exposure_id, firm_id, sum(amount) as change, arg_max(cause, abs(amount)) as cause,
            count(*) over (partition by portfolio) as n_loans
        from last_changes group by portfolio, close_date, exposure_id, firm_id
        qualify row_number() over (partition by portfolio order by abs(change) desc, exposure_id) <= {_MOST_CHANGES}
    ) as changes
    left join marts.firms using (firm_id)
    left join marts.closed_losses as closed using (close_date, exposure_id)
    order by abs(change) desc, exposure_id
"""


def loan_tables(source: Source) -> Tables:
    for statement in (_SHOWN, _OVERRIDDEN, _LAST_CHANGES):
        source.run(statement)
    return {
        "risk": source.columns(_RISK),
        "losses": source.columns(_DISTRIBUTION),
        "contributors": source.columns(_CONTRIBUTORS),
        "stages": source.columns(_STAGES),
        "lastClose": source.columns(_LAST_CLOSE),
        "provisionCauses": source.columns(_CAUSES),
        "provisionMovers": source.columns(_LARGEST_CHANGES),
    }
