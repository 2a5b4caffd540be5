"""The validation of the master scale. Like the first screen, it is written as HTML."""

from typing import Any

from edp_warehouse.report.source import Source

_COHORTS_BY_GRADE = 6

_GRADES = f"""
    from marts.grade_backtest
    where n_defaults is not null
    qualify dense_rank() over (order by cohort_date desc) <= {_COHORTS_BY_GRADE}
    order by pd_grade, cohort_date
"""
_OVERRIDES = """
    select
        direction,
        count(*) as n_overrides,
        count(*) filter (is_counted) as n_counted,
        sum(model_pd_1y_on_date) filter (is_counted) as by_model,
        sum(pd_1y) filter (is_counted) as by_override,
        sum((outcome = 'defaulted')::integer) filter (is_counted) as n_defaults
    from marts.override_outcomes
    group by direction
    order by list_position(['raised', 'lowered', 'unchanged'], direction)
"""


def validation_tables(source: Source) -> dict[str, Any]:
    return {
        "cohorts": source.rows("from marts.grade_cohorts order by cohort_date"),
        "grades": source.rows(_GRADES),
        "overrides": source.rows(_OVERRIDES),
        "findings": source.rows("from marts.data_issues where kind = 'pd_level' order by date, message"),
    }
