"""Import the dashboard into Superset and look at each chart in Chromium. `.ci/check-superset` runs this."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect, sync_playwright

import edp_warehouse
from benchmarks.report_speed import HOW_TO_GET_A_BROWSER, launch_browser
from edp_warehouse.dashboard.bundle import read_design
from tests.superset.server import Superset
from tests.support.docs import documented
from tests.support.product import edp, rows
from tests.warehouse.publish.postgres_server import running_server

PATIENCE_MS = 120_000
# A first build has nothing to compare with.
MAY_BE_EMPTY = {"Alerts since the build before"}


def main(program, workspace=None, screenshots=None):
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if not workspace:
            workspace = scratch / "demo"
            edp("demo", "-w", workspace, "--years", 2, "--set", "models=merton")
        postgres = stack.enter_context(running_server())
        targets = {"postgres": postgres.url("postgres"), "parquet": scratch / "published"}
        superset = Superset(Path(program), scratch / "superset")
        for target in targets.values():
            edp("publish", "-w", workspace, "--to", target)
            ours = {
                "postgresql://superset@db.example.com/credit": target,
                "superset.zip": scratch / "superset.zip",
            }
            edp(*documented("bi-tools", "edp dashboard --to", ours), "--output", ours["superset.zip"])
            superset.run(*documented("bi-tools", "superset import-dashboards", ours))
        address = stack.enter_context(superset.serving())
        page = logged_in(stack.enter_context(sync_playwright()), address, superset)
        for number, name in enumerate(targets, 1):
            shots = screenshots and Path(screenshots, name)
            url = f"{address}/superset/dashboard/{number}/"
            try:
                n_charts = check_dashboard(page, url, expected_texts(workspace), shots)
            except (AssertionError, PlaywrightError) as error:
                # Superset's SQLite can refuse one of many requests at once. A fault of ours fails again.
                print(f"Loading the dashboard once more, after: {error}")
                n_charts = check_dashboard(page, url, expected_texts(workspace), shots)
            print(f"Superset drew {n_charts} charts from {name}.")


def logged_in(playwright, address, superset):
    browser = launch_browser(playwright)
    assert browser, HOW_TO_GET_A_BROWSER
    context = browser.new_context(viewport={"width": 1440, "height": 1300}, service_workers="block")
    # Superset's pages load a tracking pixel.
    context.route(lambda url: not url.startswith(f"{address}/"), lambda route: route.abort())
    context.set_default_timeout(PATIENCE_MS)
    expect.set_options(timeout=PATIENCE_MS)
    # Not through the login page, whose own requests race for the session's cookie.
    form = {"username": superset.user, "password": superset.password}
    assert "/welcome/" in context.request.post(f"{address}/login/", form=form).url
    return context.new_page()


def expected_texts(workspace):
    """By the chart's title, figures of the warehouse that it must show."""
    with edp_warehouse.connect(workspace) as marts:
        firms = rows(marts, "from firm_latest where not is_in_default order by final_pd_1y desc nulls last")
        [risk] = rows(marts, "from portfolio_risk order by value_at_risk desc nulls last limit 1")
    riskiest = [firms[0]["firm_id"], f"{firms[0]['final_pd_1y']:.2%}"]
    return {
        "Firms followed": [str(len(firms))],
        "Firms by 1-year PD": riskiest,
        "Latest figures": riskiest,
        "Loss in a year, base against stress": [f"{risk['value_at_risk']:,.0f}"],
    }


def check_dashboard(page, url, texts, screenshots):
    page.goto(url)
    seen = set()
    for tab in read_design()["tabs"]:
        page.get_by_role("tab", name=tab["title"]).click()
        for chart in (chart for row in tab["rows"] for chart in row["charts"]):
            check_chart(page, chart, texts.get(chart["title"], ()))
            seen.add(chart["title"])
        if screenshots:
            page.wait_for_timeout(1500)  # the charts' animation
            page.screenshot(path=f"{screenshots}-{tab['id']}.png")
    assert texts.keys() <= seen
    return len(seen)


def check_chart(page, chart, texts):
    """A chart that fails, or has no rows, shows a message in the place of these elements."""
    title = chart["title"]
    holder = page.locator(".dashboard-component-chart-holder:visible").filter(
        has=page.locator(".header-title").get_by_text(title, exact=True)
    )
    holder.scroll_into_view_if_needed()
    drawn = holder.locator(
        {"table": "tbody tr", "big_number_total": ".header-line"}.get(chart["params"]["viz_type"], "canvas")
    )
    if title in MAY_BE_EMPTY:
        drawn = drawn.or_(holder.get_by_text("No results"))
    expect(drawn.first, title).to_be_visible()
    for text in texts:
        expect(holder, title).to_contain_text(text)


if __name__ == "__main__":
    main(*sys.argv[1:])
