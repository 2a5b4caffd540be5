import hashlib
import json

import pytest

import edp_warehouse
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.trial.changes import read_changes
from tests.support.product import edp, rows

RESULTS = "pd_1y", "pd_grade", "implied_rating", "final_pd_1y", "expected_loss_1y", "stage", "stage_loss"


@pytest.fixture(scope="module")
def built(borrowers):
    query = f"""
        select firm_id, {", ".join(RESULTS)} from firm_latest
        left join (select * exclude (pd_1y) from expected_loss) using (firm_id)
    """
    with edp_warehouse.connect(borrowers) as marts:
        return {row.pop("firm_id"): row for row in rows(marts, query)}


@pytest.mark.parametrize(
    ("twin", "changes"),
    [
        ("mill_debt", {"total_liabilities": 110e9}),
        ("mill_loss", {"net_income": -5e9, "cash": "-25%"}),
        ("mill_vol", {"equity_vol": "70%"}),
        ("dock_fall", {"share_price": "-30%"}),
        ("dock_rise", {"share_price": "+30%"}),
        ("newcomer_fall", {"share_price": "-30%"}),
        ("still_fall", {"share_price": 280}),
        ("shop_insolvent", {"total_liabilities": "+6e8", "net_income": -2e8}),
    ],
)
def test_it_equals_a_build_with_those_figures(borrowers, built, twin, changes):
    firm = twin.partition("_")[0]

    found = edp_warehouse.whatif(borrowers, firm, **changes)[list(RESULTS)].astype(object)
    before, after = found.where(found.notna(), None).to_dict("records")

    for row, name in ((before, firm), (after, twin)):
        assert row == {
            column: pytest.approx(figure, rel=1e-9) if isinstance(figure, float) else figure
            for column, figure in built[name].items()
        }
    assert abs(after["pd_1y"] / before["pd_1y"] - 1) > 0.1


def test_the_command_shows_both_and_writes_nothing(borrowers, built):
    def files():
        return {
            path: hashlib.md5(path.read_bytes()).digest() for path in borrowers.rglob("*") if path.is_file()
        }

    untouched = files()
    call = "whatif", "overruled", "total_liabilities=110e9", "-w", borrowers
    text, [_, after] = edp(*call).stdout, json.loads(edp(*call, "--format", "json").stdout)

    assert (after["pd_1y"], after["final_pd_1y"]) == pytest.approx((built["mill_debt"]["pd_1y"], 0.08))
    assert f"{built['mill']['pd_1y']:.2%}" in text
    assert "An override sets the final probability" in text
    assert files() == untouched


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("cash=1,200,000", 5, 1.2e6),
        ("cash-=2", 5, 3),
        ("cash=+2", 5, 7),
        ("net_income=-2", 5, -2),
        ("net_income=-50%", -10, -15),
        ("Volatility=+50%", 0.4, 0.6),
        ("equity_vol+=5%", 0.4, 0.45),
        ("share_price=－３０％", 100, 70),
    ],
)
def test_a_change_is_read_as_written(text, old, new):
    assert read_changes([text])[0].applied_to(old) == pytest.approx(new)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["debt=1"], "The figures are share_price, market_cap"),
        (["cash"], "Cannot read"),
        (["cash=nan"], "Cannot read"),
        (["cash=1,5"], "Cannot read"),
        (["cash=1e999"], "cannot be inf"),
        (["cash=30%"], "a sign"),
        (["cash=-3"], "cash-=AMOUNT"),
        (["share_price=-100%"], "cannot be 0"),
        (["equity_vol=45"], "write 45% or 0.45"),
        (["cash=1", "cash=2"], "twice"),
    ],
)
def test_a_change_that_could_mislead_is_refused(texts, message):
    with pytest.raises(UsageError, match=message):
        read_changes(texts)[0].applied_to(10)


@pytest.mark.parametrize(
    ("firm", "changes", "message"),
    [
        ("shop", {"share_price": "-30%"}, "accounts alone"),
        ("weak_bare", {"cash": "+10%"}, "cash is not known"),
        ("rated", {"cash": 1}, "no figures"),
    ],
)
def test_a_figure_that_the_firm_lacks_is_refused(borrowers, firm, changes, message):
    with pytest.raises(EdpError, match=message):
        edp_warehouse.whatif(borrowers, firm, **changes)
