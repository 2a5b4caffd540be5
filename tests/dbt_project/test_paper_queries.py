"""The queries of docs/papers.md on the demo, against counts made afresh from the daily tables."""

import numpy as np
import pandas as pd
import pytest

from tests.support.docs import sql_blocks

QUERIES = sql_blocks("papers.md")


@pytest.fixture(scope="module")
def run(marts):
    """run(text) gives the result of the one documented query that holds the text."""

    def run(text):
        [query] = (query for query in QUERIES if text in query)
        return marts.sql(query).df()

    return run


@pytest.fixture(scope="module")
def daily(marts):
    return marts.sql("""
        select firm_id, date, model, edp, log_edp, is_in_default
        from marts.firm_edp join (select firm_id, date, is_in_default from marts.firm_panel) using (firm_id, date)
    """).df()


@pytest.fixture(scope="module")
def defaults(demo):
    return pd.read_csv(demo / "inputs" / "defaults.csv", parse_dates=["date"]).groupby("firm_id").date.min()


@pytest.fixture(scope="module")
def month_ends(daily):
    last = daily.groupby(["firm_id", daily.date.dt.to_period("M")]).date.transform("max")
    return daily[(daily.date == last) & ~daily.is_in_default & daily.edp.notna()]


@pytest.fixture(scope="module")
def scored(month_ends, daily, defaults):
    """scored(*models) gives ln EDP by model, and the outcome, on the evaluated rows that all of them scored."""
    year = pd.Timedelta(days=365)
    closed = month_ends[month_ends.date + year <= daily.date.max()]
    wide = closed.pivot(index=["firm_id", "date"], columns="model", values="log_edp").reset_index()
    wide["failed"] = defaults.reindex(wide.firm_id).to_numpy() <= wide.date + year
    return lambda *models: wide[[*models, "failed"]].dropna()


def errors(score, failed, level):
    flagged = score >= level
    return [
        failed[flagged].mean() if flagged.any() else 1,
        1 - flagged[failed].mean(),
        flagged[~failed].mean(),
    ]


def test_iwatas_sample(run, demo, defaults):
    firms = pd.read_csv(demo / "inputs" / "firms.csv")
    found = run("as rated").set_index("industry")

    assert found.firms.to_dict() == firms.industry.value_counts().to_dict()
    assert found.defaulted.sum() == run("list(name)").firms.sum() == len(defaults)


def test_iwatas_errors_against_the_threshold(run, scored):
    both, found = scored("riv", "spread"), run("greatest(model, other_model)")

    assert len(found) == 28
    for row in found.itertuples():
        expected = errors(both[row.model], both.failed, np.log(row.threshold))
        assert [row.hit_rate, row.type1_rate, row.type2_rate] == pytest.approx(expected)


def test_iwatas_type_2_rates_rest_on_the_rows_of_each_pair(run, scored):
    found = run("riv_type2_rate").set_index("model").drop("pd")

    assert found.n_obs["riv_drift"] < 0.8 * found.n_obs["merton"]
    for model, row in found.iterrows():
        both = scored("riv", model)
        assert row.n_obs == len(both)
        for name, rate in (("riv", row.riv_type2_rate), (model, row.type2_rate)):
            level = np.sort(both[name][both.failed])[int(0.05 * both.failed.sum())]
            assert rate == pytest.approx(errors(both[name], both.failed, level)[2])


def test_iwatas_toshiba(run):
    # His table 9, whose volatilities are rounded.
    found = run("toshiba")

    assert (100 * found.edp_rho_06).tolist() == pytest.approx([0.0282, 0.0156, 0.0072], rel=0.05)
    assert (100 * found.edp_rho_1).tolist() == pytest.approx([1.827, 1.930, 1.962], rel=0.05)


def test_iwatas_share_within_two_notches_is_that_of_his_figure_13(run):
    gaps, shares = run("select notch_gap"), run("constant_share").set_index("within_notches").share

    for notches, share in shares.items():
        assert share == pytest.approx(gaps.n_rows[gaps.notch_gap.abs() <= notches].sum() / gaps.n_rows.sum())


def test_funakis_classes_end_at_the_rates_of_their_worst_notches(run):
    limits = run("select grade, rating, edp_equivalent").edp_equivalent.to_numpy()
    firms = run("edp_class")

    assert limits == pytest.approx([0.0001, 0.0031, 0.0252, 0.1223])
    assert firms.edp_class.tolist() == (5 - limits.searchsorted(firms.edp)).tolist()


def test_funakis_error_rates(run, scored):
    rows, found = scored("merton"), run("n_flagged_defaulted").query("variant == 'raw'")

    assert len(found) == 14
    for row in found.itertuples():
        assert row.n_flagged == (rows.merton >= np.log(row.threshold)).sum()
        expected = errors(rows.merton, rows.failed, np.log(row.threshold))
        assert [row.hit_rate, row.type1_rate, row.type2_rate] == pytest.approx(expected)


def test_saitos_distribution_and_ranks(run, month_ends):
    latest = month_ends[(month_ends.model == "boness") & (month_ends.date == month_ends.date.max())]
    bands = run("cumulative_share")
    ranks = run("to_rank").dropna(subset="to_rank")

    for band in bands[bands.date == bands.date.max()].itertuples():
        assert band.cumulative_share == pytest.approx((latest.edp < band.edp_below).mean())
    assert ranks.firm_id.tolist() == latest.sort_values("log_edp", ascending=False).firm_id.tolist()


def test_saitos_warnings_and_peaks(run, daily, defaults):
    before = daily[(daily.model == "boness") & ~(daily.date >= defaults.reindex(daily.firm_id).to_numpy())]
    warned = before[before.edp >= 0.1].groupby("firm_id").date.min()
    peaks = before.groupby("firm_id").edp.max()
    warnings = run("select firm_id, first_warning_date").set_index("firm_id")

    assert warnings.first_warning_date.to_dict() == warned.to_dict()
    assert warnings.lead_days.dropna().to_dict() == (defaults - warned).dropna().dt.days.to_dict()
    assert run("peak_date").set_index("firm_id").peak_edp.to_dict() == peaks[peaks < 0.01].to_dict()
