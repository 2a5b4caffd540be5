"""The overview's tables about the models: how well they did, and what was fitted."""

from edp_warehouse.report.packing import Tables, rounded, thinned
from edp_warehouse.report.source import Source

_MOST_INDUSTRIES = 14
_MOST_RHOS = 100
_MOST_OTHER_AGENCIES = 4

_LEAGUE = """
    select
        model, sample, period, intervals.n_obs, n_defaulted_firms, intervals.accuracy_ratio, lower, upper,
        top_decile_capture, mean_edp, default_rate, brier_skill
    from marts.accuracy_intervals as intervals
    left join (from marts.discrimination where variant = 'raw') using (model, sample, period)
    left join (from marts.brier_scores where variant = 'raw') using (model, sample, period)
    where intervals.accuracy_ratio is not null
    order by intervals.accuracy_ratio desc, model
"""
_ERROR_RATES = f"""
    select
        model, variant, sample, period, threshold, n_flagged,
        {rounded("type1_rate")} as type1_rate,
        {rounded("type2_rate")} as type2_rate,
        {rounded("hit_rate")} as hit_rate
    from marts.error_rates
    where n_defaulted > 0
    order by all
"""
_CAP_CURVES = """
    select model, sample, period, round(share_flagged, 4) as flagged, round(share_of_defaulted, 4) as caught
    from marts.power_curves
    where variant = 'raw'
    order by model, sample, period, point
"""
_CALIBRATION = """
    select model, variant, sample, period, n_obs, n_defaulted, mean_edp, default_rate
    from marts.calibration_by_bucket
    qualify sum(n_defaulted) over (partition by model, variant, sample, period) > 0
    order by model, variant, sample, period, bucket
"""
# A segment of both reads `<industry> / size_<n>`, and an industry's own name may hold a slash.
_RHO_FITS = f"""
    create temp table rho_fits as
    with fits as (
        select *,
            case grouping
                when 'industry' then segment
                when 'industry_size' then regexp_extract(segment, '(?s)^(.*) / [^/]*$', 1)
            end as industry,
            case grouping
                when 'size' then segment
                when 'industry_size' then regexp_extract(segment, ' / ([^/]*)$', 1)
            end as size
        from marts.forbearance
        where agency = $agency and period = $period
            and grouping in ('all', 'industry', 'size', 'industry_size')
    ),
    industries as (
        select model, industry, row_number() over (partition by model order by n_obs desc, industry) as place
        from fits
        where grouping = 'industry'
    )
    select fits.*, coalesce(max(place) over (partition by model), 0) as n_industries
    from fits
    left join industries using (model, industry)
    qualify coalesce(place, 0) <= {_MOST_INDUSTRIES}
"""
_RHO = """
    select model, grouping, industry, size, rho, sse, n_obs, is_at_bound, n_industries
    from rho_fits
    order by all
"""
_RHO_CURVES = f"""
    select model, grouping, segment, round(rho, 6) as rho, {rounded("sse")} as sse
    from marts.forbearance_grid
    semi join rho_fits using (model, agency, grouping, segment, period)
    where grouping <> 'industry_size'
"""
_NOTCH_GAPS = """
    select model, method, is_in_sample, notch_gap, count(*) as n_rows
    from marts.implied_ratings
    where agency = $agency and notch_gap is not null and not is_in_default
    group by all
    order by all
"""
_TRANSITIONS = f"""
    with other_agencies as (
        select agency from marts.agency_ratings
        where agency <> $agency
        group by agency
        order by count(distinct firm_id) desc, agency
        limit {_MOST_OTHER_AGENCIES}
    )
    select
        agency, model, rating_method, method, horizon_years,
        from_position, to_position, from_rating, to_rating, n_obs, is_extrapolated,
        {rounded("probability")} as probability,
        round(probability_lower, 4) as probability_lower,
        round(probability_upper, 4) as probability_upper
    from marts.rating_transitions
    where not coalesce(is_from_default, from_rating = 'D') and (
        agency = $agency or rating_method = 'pd_grade' or model = 'agency' and agency in (from other_agencies)
    )
    order by model <> 'agency', agency <> $agency, model <> $model,
        agency, model, rating_method, method, horizon_years, from_position, to_position
"""


def model_tables(source: Source) -> Tables:
    source.run(_RHO_FITS, period=source.settings["calibration.apply_period"])
    rho_curves = thinned(_RHO_CURVES, series="model, grouping, segment", along="rho", most=_MOST_RHOS)
    return {
        "league": source.columns(_LEAGUE),
        "error_rates": source.columns(_ERROR_RATES),
        "cap_curves": source.columns(_CAP_CURVES),
        "calibration": source.columns(_CALIBRATION),
        "rho": source.columns(_RHO),
        "rho_curves": source.columns(rho_curves),
        "notch_gaps": source.columns(_NOTCH_GAPS),
        "transitions": source.columns(_TRANSITIONS),
    }
