"""How well pd_1y of listed firms ranks, and whether its level is right."""

from pathlib import Path

from benchmarks.validate.panels import ACCURACY, DATA, Panel, show

_OF_PD = ACCURACY.format(rows="month_ends", pd="pd_1y", order="pd_1y")
_OF_MERTON = ACCURACY.format(rows="month_ends", pd="edp_1y", order="-coalesce(distance_to_default, 1e9)")
_BANDS = """
    select list_max([low for low in [0, 0.001, 0.01, 0.05, 0.2] if pd_1y >= low])::double as low,
        count(*) as rows, avg(pd_1y) as mean, avg(y) as observed
    from month_ends group by all order by all
"""
# The median on a quarter's first day against the day before, which includes that day's market move.
_LARGEST_STEP = """
    select exp(max(abs(step))) as largest_step from (
        select ln(median / lag(median) over (order by date)) as step,
            refit_date <> lag(refit_date) over (order by date) and basis = 'hazard' as is_refit
        from (
            select date, refit_date, basis, median(pd_1y) as median from marts.firm_pd
            where basis in ('reference', 'hazard') group by all
        )
    ) where is_refit
"""
_LATER_YEARS = """
    select horizon_months // 12 as years, count(*) as rows,
        sum(cumulative_pd) / count_if(default_date <= date + 365 * years) as predicted_over_observed
    from month_ends inner join marts.pd_term_structure using (firm_id, date)
    where horizon_months in (24, 36, 48) and date + 365 * years <= getvariable('known')
    group by all order by all
"""
_BY_LETTER = f"""
    with published as (
        select default_rate_pct / 100 as rate, list_position(
            string_split('AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC', ' '), rating
        ) as notch
        from '{DATA.parent}/published/agency_default_rates.csv' where agency = 'S&P' and horizon_years = 1
    )
    select ['Aaa to Aa', 'A', 'Baa', 'Ba', 'B', 'Caa to C'][greatest((published.notch + 1) // 3, 1)] as letter,
        count(*) as rows, avg(pd_1y) as mean, avg(y) as observed, avg(rate) as published
    from month_ends inner join published on least(month_ends.notch, 17) = published.notch
    where month_ends.notch is not null group by all order by min(published.notch)
"""


def measure_probability(panel: Panel, reference: Path) -> None:
    """It leaves the workspace without defaults and ratings."""
    chosen = "--set", f"pd.reference={reference}"
    with panel.connect() as marts:
        # Either US panel alone is too short to fit the later years to, so this is the shipped model.
        show(f"{panel.name} later years", marts, _LATER_YEARS)
    panel.build(*chosen)
    with panel.connect() as marts:
        show(f"{panel.name} Merton", marts, _OF_MERTON)
        show(f"{panel.name} with its defaults", marts, f"from ({_OF_PD}), ({_LARGEST_STEP})")
    panel.forget_outcomes()
    panel.build(*chosen)
    with panel.connect() as marts:
        for name, query in {
            "pd_1y": _OF_PD,
            "band": _BANDS,
            "rated": _BY_LETTER,
        }.items():
            show(f"{panel.name} {name}", marts, query)
