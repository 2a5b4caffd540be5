"""The papers' main claims, each measured on a warehouse that was built with the paper's preset."""

from collections.abc import Iterator
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import records


class Claim(NamedTuple):
    what: str
    paper: str
    ours: str
    sample: str


# The type 1 and type 2 rates of Funaki's tables 7 and 8, in per cent.
FUNAKI_ERRORS = {
    (0.01, "raw"): "18 / 59",
    (0.01, "adjusted"): "30 / 45",
    (0.05, "raw"): "40 / 33",
    (0.05, "adjusted"): "62 / 20",
    (0.1, "raw"): "62 / 19",
    (0.1, "adjusted"): "77 / 10",
}
DAYS_BEFORE = (14, 91, 182, 365)

_PAIR = """
    select compared.*, riv.type2_rate as riv, other.type2_rate as other,
        (select count(distinct firm_id) from marts.firm_edp where model = 'riv' and status = 'ok') as n_firms
    from marts.model_comparisons as compared
    left join (from marts.paired_error_rates where (criterion, target) = ('type1_rate', 0.05)) as riv
        using (model, other_model, period)
    left join marts.paired_error_rates as other
        on (other.model, other.other_model, other.period, other.criterion, other.target)
            = ($1, 'riv', 'full', 'type1_rate', 0.05)
    where (compared.model, compared.other_model, compared.period) = ('riv', $1, 'full')
"""
_UNSEEN = """
    select count(distinct firm_id) as n_firms, count(*) as n_rows,
        median(edp / agency_default_rate) as raw, median(edp_adjusted / agency_default_rate) as adjusted,
        avg((edp / agency_default_rate between 1 / 3 and 3)::int) as raw_near,
        avg((edp_adjusted / agency_default_rate between 1 / 3 and 3)::int) as adjusted_near
    from marts.firm_edp_adjusted semi join marts.build_info using (agency)
    where model = 'riv' and not (is_in_sample or is_in_default) and edp_adjusted / agency_default_rate is not null
"""
_NOTCHES = """
    from marts.rating_accuracy semi join marts.build_info using (agency)
    where (model, method, period, within_notches) = ('riv', 'ordered_logit', 'second_half', 2)
"""
_FIRMS = """
    select n_firms, n_defaulted_firms from marts.accuracy_intervals
    where (model, sample, period) = ('merton', 'all', 'full')
"""
_RHOS = """
    select segment, rho, n_obs from marts.forbearance semi join marts.build_info using (agency)
    where (model, grouping, period) = ($1, 'size', 'full') order by segment
"""
_RATED = """
    select count(distinct firm_id) as n_firms from marts.firm_edp_adjusted
    where model = $1 and status = 'ok' and agency_grade is not null and not is_in_default
"""
# A firm counts at a distance from its default if it has a result in the five weeks up to then.
_WARNED = """
    select days, count(*) as n_firms, count(*) filter (edp >= 0.1) as n_warned
    from (
        select days, arg_max(edp, date) as edp
        from marts.firm_edp inner join marts.firms using (firm_id), unnest($1) as before (days)
        where model = 'boness' and edp is not null and default_date - days - date between 0 and 35
        group by days, firm_id
    )
    group by days order by days
"""
_FALSE_ALARMS = """
    select count(distinct firm_id) as n_firms, avg((edp >= 0.1)::int) as share
    from marts.firm_edp inner join marts.firms using (firm_id)
    where model = 'boness' and edp is not null and default_date is null
"""


def riv_against_others(marts: DuckDBPyConnection) -> Iterator[Claim]:
    for other, paper in (("spread", "6% against 11%"), ("asset_hv", "better")):
        [row] = records(marts, _PAIR, [other])
        yield Claim(
            f"riv against {other}: type 2 rate at a type 1 rate of 5%",
            paper,
            f"{row['riv']:.1%} against {row['other']:.1%}" if row["n_defaulted_firms"] else "untested",
            f"{row['n_firms']} firms, {row['n_obs']} month ends, {row['n_defaulted_firms']} defaults",
        )


def rho_against_ratings(marts: DuckDBPyConnection) -> Iterator[Claim]:
    [row] = records(marts, _UNSEEN)
    sample = f"{row['n_firms']} firms, {row['n_rows']} month ends after the fit"
    yield Claim(
        "median riv EDP over the rating's default rate, raw and adjusted",
        "far above, then close",
        f"{row['raw']:.1f}, then {row['adjusted']:.2f}",
        sample,
    )
    yield Claim(
        "share within a factor of three of that rate, raw and adjusted",
        "most, once adjusted",
        f"{row['raw_near']:.0%}, then {row['adjusted_near']:.0%}",
        sample,
    )
    yield _rho_by_size(marts, "riv", "0.86, 0.84, 0.78, 0.69")


def within_two_notches(marts: DuckDBPyConnection) -> Iterator[Claim]:
    [row] = records(marts, _NOTCHES)
    yield Claim(
        "ratings within two notches",
        "over 80%",
        f"{row['share']:.0%} (one grade for all: {row['constant_share']:.0%})",
        f"{row['n_obs']} month ends after the fit",
    )


def errors_by_threshold(marts: DuckDBPyConnection) -> Iterator[Claim]:
    [firms] = records(marts, _FIRMS)
    query = """
        from marts.error_rates where (model, sample, period, threshold, variant) = ('merton', 'all', 'full', $1, $2)
    """
    for (threshold, variant), paper in FUNAKI_ERRORS.items():
        [row] = records(marts, query, [threshold, variant])
        yield Claim(
            f"type 1 / type 2 rate in %, {variant} EDP from {threshold:.0%}",
            paper,
            f"{100 * row['type1_rate']:.0f} / {100 * row['type2_rate']:.1f}",
            f"{firms['n_firms']:,} firms, {firms['n_defaulted_firms']} defaults",
        )


def rho_by_size(marts: DuckDBPyConnection) -> Iterator[Claim]:
    yield _rho_by_size(marts, "merton", "0.98, 0.95, 0.93, 0.92")


def _rho_by_size(marts: DuckDBPyConnection, model: str, paper: str) -> Claim:
    rhos = {row["segment"]: f"{row['rho']:.2f}" for row in records(marts, _RHOS, [model])}
    [rated] = records(marts, _RATED, [model])
    ours = ", ".join(rhos.get(f"size_{size}", "none") for size in range(1, 5))
    return Claim("rho by size, smallest first", paper, ours, f"{rated['n_firms']} rated firms")


def warning_before_default(marts: DuckDBPyConnection) -> Iterator[Claim]:
    warned = {
        row["days"]: f"{row['n_warned']}/{row['n_firms']}"
        for row in records(marts, _WARNED, [list(DAYS_BEFORE)])
    }
    [survivors] = records(marts, _FALSE_ALARMS)
    yield Claim(
        f"failed firms at 10% or more, {', '.join(map(str, DAYS_BEFORE))} days before",
        "one bank, from two weeks before",
        ", ".join(warned.get(days, "none") for days in DAYS_BEFORE),
        f"{survivors['n_firms']} survivors, there on {survivors['share']:.1%} of their days",
    )
