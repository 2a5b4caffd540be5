"""The demo's loan book as a browser shows it."""

import pytest

from tests.support.product import rows, value
from tests.warehouse.report.reports import table_text, traces


@pytest.fixture(scope="module")
def page(opened, demo):
    with opened(demo / "report.html") as page:
        yield page


def column(page, table, position):
    """A column of money with its footer, in yen. The table names its one unit."""
    holder = page.locator(f"#loans [data-table={table}]")
    size = 1e9 if "billion" in holder.locator(".unit").text_content() else 1e6
    cells = holder.locator("tbody tr, tfoot tr").evaluate_all(
        "(rows, at) => rows.map(row => row.cells[at].textContent)", position
    )
    return [size * float(cell.strip("† ").replace(",", "").replace("−", "-")) for cell in cells]


def test_the_provision_and_the_one_year_loss_are_named_apart(page, marts):
    parts = page.locator("#loans .facts").locator("dt, span").all_text_contents()
    facts = dict(zip(parts[::2], parts[1::2], strict=True))

    for label, name in (("Provision", "stage_loss"), ("One-year expected loss", "expected_loss_1y")):
        total = value(marts, f"select sum({name}) from expected_loss")
        assert facts[label] == f"JPY {total / 1e9:.3g} billion"


@pytest.mark.parametrize(
    ("table", "position", "total"),
    [
        ("stages", 3, "select sum(stage_loss) from expected_loss"),
        ("stages", 4, "select sum(risk_weight * exposure_at_default) from expected_loss"),
        ("causes", 1, "select stage_loss from close_versions where close_date = '2024-12-31'"),
        ("changes", 2, "select sum(amount) from provision_changes"),
        ("contributors", 2, "select sum(amount) from expected_loss"),
    ],
)
def test_each_tables_rows_add_up_to_its_total(page, marts, table, position, total):
    *parts, shown = column(page, table, position)

    assert shown == pytest.approx(value(marts, total), abs=0.5e6)
    assert sum(parts) == pytest.approx(shown, abs=0.5e6 * len(parts))


def test_a_provision_that_rests_on_an_override_is_marked(page, marts):
    overridden = value(marts, "select list(distinct stage) from expected_loss where pd_source = 'override'")
    stages = table_text(page.locator("[data-table=stages]"))

    assert {int(row[0][0]) for row in stages if "†" in row[3]} == set(overridden) != {1, 2, 3}


def test_the_loan_book_follows_the_choices(page, marts):
    book = page.locator("#loans")
    scenario = value(marts, "select max(scenario) from scenario_pd")
    book.locator("select[name=scenario]").select_option(scenario)
    book.locator("select[name=confidence]").select_option("0.999")
    risks = rows(
        marts, "from portfolio_risk where portfolio = 'all' and confidence = 0.999 order by expected_loss"
    )
    [risk] = [one for one in risks if one["scenario"] == scenario]
    shown = book.locator("[data-field=valueAtRisk]").text_content()
    assert shown == f"JPY {risk['value_at_risk'] / 1e9:.3g} billion"
    for trace, name in zip(
        traces(page, "stress"), ("expected_loss", "value_at_risk", "expected_shortfall"), strict=True
    ):
        performing = [one[name] - one["expected_loss_defaulted"] for one in risks]
        assert trace["y"] == pytest.approx([amount / 1e9 for amount in performing])
    chosen = "where portfolio = 'all' and scenario = ?"
    bands = rows(marts, f"from loss_distribution {chosen} order by bin", [scenario])
    assert traces(page, "losses")[0]["y"] == pytest.approx([band["probability"] for band in bands], rel=1e-4)
    query = (
        f"from risk_contributions {chosen} and confidence = 0.999 order by expected_shortfall desc limit 1"
    )
    [largest] = rows(marts, query, [scenario])
    contributors = book.locator("[data-table=contributors]")
    firm, _, _, share = table_text(contributors)[0]
    assert firm.endswith(largest["firm_id"])
    assert share == f"{largest['expected_shortfall'] / risk['expected_shortfall']:.1%}"
    assert contributors.locator("thead .number").first.text_content() == "Stressed probability"
    book.locator("select[name=scenario]").select_option("base")
