"""The queries behind a firm's page. Each covers every firm in `page_firms`, in order of `firm_id`."""

from edp_warehouse.database.sql_text import identifier, literal
from edp_warehouse.report.packing import rounded, rounded_probability, thinned
from edp_warehouse.report.peers import peers_query
from edp_warehouse.report.source import Source

_MOST_FINDINGS = 12
_MOST_RATING_ACTIONS = 200
_LATEST_DAYS_KEPT = 10

_FIRM = """
    select
        firms.* exclude (log_edp, risk_order),
        (select count(*) from marts.firm_panel where firm_id = firms.firm_id) as n_days
    from latest_firms as firms
    semi join page_firms using (firm_id)
    order by firm_id
"""
_OVERRIDE = """
    select firm_id, date, pd_1y, reason, expires_on, approved_by
    from marts.overrides
    semi join page_firms using (firm_id)
    where status = 'in_force'
    order by firm_id
"""
_LOANS = """
    select firm_id, any_value(currency) as currency, sum(amount) as amount, sum(stage_loss) as stage_loss,
        max(stage) as stage, arg_max(stage_reason, (stage, stage_reason <> 'other_loan', stage_loss)) as stage_reason
    from marts.expected_loss
    semi join page_firms using (firm_id)
    where stage is not null
    group by firm_id
    having sum(amount) > 0 or sum(stage_loss) > 0
    order by firm_id
"""
_LATEST = """
    select firm_id, model, latest_edp.edp, edp_adjusted, distance_to_default, asset_value, asset_vol,
        latest_edp.status, coalesce(adjusted.caution, latest_edp.caution) as caution
    from latest_edp
    semi join page_firms using (firm_id)
    left join (from marts.firm_edp_adjusted where is_latest and agency = $agency) as adjusted
        using (firm_id, model, date)
    order by firm_id, list_position($models::text[], model)
"""
_RATING_ACTIONS = """
    select firm_id, date, agency, rating,
        case
            when action <> 'rated' then action
            when place > lag(place) over earlier then 'downgrade'
            when place < lag(place) over earlier then 'upgrade'
            when place = lag(place) over earlier then 'affirmed'
            else 'assigned'
        end as move
    from (select *, coalesce(rank, notch) as place from marts.agency_ratings)
    semi join page_firms using (firm_id)
    window earlier as (partition by firm_id, agency order by date)
"""
_RATING_CHANGES = f"""
    from ({_RATING_ACTIONS})
    where move <> 'affirmed'
    qualify row_number() over (partition by firm_id order by date desc, agency) <= {_MOST_RATING_ACTIONS}
    order by firm_id, date, agency
"""
_ADJUSTED = f"""
    select firm_id, model, date, is_in_sample and rho is not null as is_in_sample,
        {rounded_probability("edp")} as edp,
        {rounded_probability("edp_adjusted")} as edp_adjusted,
        {rounded_probability("agency_default_rate")} as agency_default_rate
    from marts.firm_edp_adjusted
    semi join page_firms using (firm_id)
    where agency = $agency and list_contains($detailed::text[], model)
"""
_RATINGS = """
    select firm_id, model, method, date, grade, agency_grade, is_in_sample
    from marts.implied_ratings
    semi join page_firms using (firm_id)
    where agency = $agency and (list_contains($detailed::text[], model) or method = 'multivariate')
        and not is_in_default
"""
# The days of a firm without prices: those on which its accounts or its rating changed, and today.
_STEPS = f"""
    with unpriced as (
        select firm_id, rating_agency from latest_firms semi join page_firms using (firm_id) where last_date is null
    ),
    results as (from marts.firm_pd semi join unpriced using (firm_id)),
    actions as (
        from marts.agency_ratings as actions
        semi join unpriced on actions.firm_id = unpriced.firm_id and actions.agency = unpriced.rating_agency
    ),
    days as (
        select firm_id, date from results
        union select firm_id, date from actions
        union select firm_id, $as_of from unpriced
    )
    select days.firm_id, days.date,
        {rounded_probability("results.pd_1y")} as edp_pd,
        if(results.is_in_default, null, results.implied_notch) as implied_notch,
        if(days.date < actions.expires_on, actions.notch, null) as agency_notch
    from days
    asof left join results on days.firm_id = results.firm_id and days.date >= results.date
    asof left join actions on days.firm_id = actions.firm_id and days.date >= actions.date
    where days.date <= $as_of
    order by days.firm_id, days.date
"""
_TERM_STRUCTURE = """
    select firm_id, date, horizon_months, cumulative_pd, is_extrapolated
    from marts.pd_term_structure
    semi join page_firms using (firm_id)
    where not is_in_default and cumulative_pd is not null
    qualify date = max(date) over (partition by firm_id)
    order by firm_id, horizon_months
"""
_EDP_DRIVERS = "from marts.edp_drivers semi join page_firms using (firm_id) order by firm_id"
_DRIVERS = """
    from marts.pd_drivers semi join page_firms using (firm_id)
    order by firm_id, months, abs(change) desc, driver
"""
_FACTORS = "from marts.pd_factors semi join page_firms using (firm_id) order by firm_id, factor desc, driver"
_FINDINGS = f"""
    select *, count(*) over (partition by firm_id) as n_findings
    from marts.data_issues
    semi join page_firms using (firm_id)
    qualify row_number() over (partition by firm_id order by date desc nulls first, kind) <= {_MOST_FINDINGS}
    order by firm_id, date desc nulls first, kind
"""


def page_queries(source: Source, *, detailed: list[str], most_days: int) -> dict[str, str]:
    """By the name of the page's table. `detailed` are the models that get more than their EDP shown."""
    return {
        "firm": _FIRM,
        "override": _OVERRIDE,
        "loans": _LOANS,
        "latest": _LATEST,
        "days": _days(source.models, detailed, most_days),
        "steps": _STEPS,
        "rating_actions": _RATING_CHANGES,
        "adjusted": thinned(_ADJUSTED, series="firm_id, model", along="date", most=most_days),
        "ratings": thinned(_RATINGS, series="firm_id, model, method", along="date", most=most_days),
        "asset_distribution": _asset_distribution(source),
        "term_structure": _TERM_STRUCTURE,
        "edp_drivers": _EDP_DRIVERS,
        "drivers": _DRIVERS,
        "factors": _FACTORS,
        "peers": peers_query(is_named=bool(source.peer_ids)),
        "findings": _FINDINGS,
    }


def _days(models: list[str], detailed: list[str], most: int) -> str:
    """Evenly spaced days, with those that a reader would miss: the first, the latest, each model's peak."""

    def of_model(column: str, model: str) -> str:
        return f"max({column}) filter (model = {literal(model)})"

    series = [
        *(f"{rounded_probability(of_model('edp', name))} as {identifier(f'edp_{name}')}" for name in models),
        *(f"{rounded(of_model('asset_value', name))} as {identifier(f'assets_{name}')}" for name in detailed),
    ]
    buckets = (
        "short_term_debt",
        "other_current_liabilities",
        "long_term_bonds",
        "other_long_term_liabilities",
    )
    return f"""
        with numbered as (
            select firm_id, date,
                row_number() over (partition by firm_id order by date desc) - 1 as days_back,
                count(*) over (partition by firm_id) as n_days
            from marts.firm_panel
            semi join page_firms using (firm_id)
        ),
        shown as (
            select firm_id, date from numbered
            where days_back % ceil(n_days / {most}) = 0
                or days_back < {_LATEST_DAYS_KEPT} or days_back = n_days - 1
            union
            select firm_id, peak_date from marts.edp_peaks semi join page_firms using (firm_id)
        ),
        by_model as (
            select {", ".join(["firm_id", "date", *series])}
            from marts.firm_edp
            semi join shown using (firm_id, date)
            group by firm_id, date
        ),
        rated as (
            select shown.firm_id, shown.date, actions.notch as agency_notch
            from shown
            inner join latest_firms as firms on shown.firm_id = firms.firm_id
            asof inner join marts.agency_ratings as actions
                on shown.firm_id = actions.firm_id and firms.rating_agency = actions.agency
                and shown.date >= actions.date
            where shown.date < actions.expires_on
        )
        select
            firm_id, date, {"by_model.* exclude (firm_id, date)," if series else ""}
            {rounded_probability("pd.pd_1y")} as edp_pd,
            if(pd.is_in_default, null, pd.implied_notch) as implied_notch,
            rated.agency_notch,
            {rounded("panel.close")} as close,
            round(panel.equity_vol, 3) as equity_vol,
            round(10000 * panel.bond_spread) as spread_bp,
            {", ".join(f"{rounded(f'panel.{bucket}')} as {bucket}" for bucket in buckets)}
        from shown
        inner join marts.firm_panel as panel using (firm_id, date)
        left join rated using (firm_id, date)
        left join by_model using (firm_id, date)
        left join marts.firm_pd as pd using (firm_id, date)
        order by firm_id, date
    """


def _asset_distribution(source: Source) -> str:
    """The chance of ending below a level is the EDP with that level as the debt (Iwata, figures 15 to 18)."""
    horizon = float(source.settings["horizon_years"])

    def chance_below(level: str) -> str:
        assets = f"asset_value, asset_vol, {level}, asset_drift, {horizon}"
        normal = f"edp({assets}, 1)"
        if source.settings["structural.distribution"] == "normal":
            return normal
        degrees = float(source.settings["structural.degrees_of_freedom"])
        fat_tailed = f"student_t_edp(distance_to_default({assets}), {degrees})"
        return f"if(model = 'first_passage', {normal}, {fat_tailed})"

    return f"""
        with solved as (
            select firm_id, model, date, asset_value, asset_vol, asset_drift, default_point
            from marts.firm_edp
            semi join page_firms using (firm_id)
            where list_contains($detailed::text[], model) and status = 'ok' and asset_value is not null
            qualify date = max(date) over (partition by firm_id, model)
        ),
        levels as (
            select solved.*, adjusted.rho, exp(asset_vol * sqrt({horizon}) / 16) as half_step,
                asset_value * exp((asset_drift - asset_vol ^ 2 / 2) * {horizon}) * half_step ^ (2 * step)
                    as level
            from solved
            left join (from marts.firm_edp_adjusted where agency = $agency) as adjusted
                using (firm_id, model, date)
            cross join range(-32, 33) as steps (step)
        )
        select
            firm_id, model, date, default_point, rho,
            {rounded("level")} as level,
            {rounded_probability(chance_below("level"))} as cumulative,
            round({chance_below("level * half_step")} - {chance_below("level / half_step")}, 5) as mass
        from levels
        where level > 0 and isfinite(level)
        order by firm_id, model, levels.level
    """
