"""What loading, loading again and forgetting do to the store."""

import random
import subprocess
import sys

import pytest

from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.templates import write_templates

CLOSES = "select firm_id, close from raw.prices"


def prices(**closes):
    return "firm_id,date,close\n" + "".join(f"{firm},2024-01-04,{close}\n" for firm, close in closes.items())


def test_loading_twice_changes_nothing(desk):
    desk.write("prices.csv", prices(A=1))
    assert desk.load().lines() == ["prices.csv: prices table (UTF-8); prices: 1 added"]
    before = desk.everything()
    assert desk.load().lines() == ["prices.csv: unchanged since it was loaded"]
    assert desk.everything() == before


def test_a_corrected_file_replaces_its_rows_and_keeps_those_it_lacks(desk):
    desk.add("prices.csv", prices(A=1, B="nan", C=3))
    report = desk.add("prices.csv", prices(B=20, A=1, D=4))
    assert "1 added, 1 replaced, 1 unchanged" in report.lines()[0]
    assert "lacks 1 prices row" in report.warnings()[0]
    assert desk.rows("select firm_id, close, name, line from raw.prices join raw.files using (file_id)") == [
        ("A", 1, "prices.csv", 3),
        ("B", 20, "prices.csv", 2),
        ("C", 3, "prices.csv (earlier version)", 4),
        ("D", 4, "prices.csv", 4),
    ]
    assert desk.rows("select kind from raw.findings") == [("rows_no_longer_in_file",)]
    assert "1 removed" in desk.load(missing_rows="remove").lines()[0]
    assert desk.rows(CLOSES) == [("A", 1), ("B", 20), ("D", 4)]
    assert desk.rows("from raw.findings") == []


def test_forgetting_restores_what_stood_before(desk):
    desk.add("prices.csv", prices(A=1, B=2))
    before = desk.everything()
    report = desk.add("prices_fix.csv", prices(B="inf", C=3))
    assert "1 prices row(s) differ from those of prices.csv" in report.warnings()[0]
    assert desk.forget("prices_fix.csv").lines() == [
        "prices_fix.csv: forgotten; prices: 2 removed, 1 restored"
    ]
    assert desk.everything() == before


def test_appending_to_a_history_does_not_undo_a_correction(desk):
    desk.write("prices_v10.csv", prices(A=10))
    desk.write("prices_v2.csv", prices(A=1))
    desk.load()
    assert "1 added, 1 outranked" in desk.add("prices_v2.csv", prices(A=1, B=2)).lines()[0]
    assert desk.rows(CLOSES) == [("A", 10), ("B", 2)]


def test_any_sequence_of_loads_and_forgets_leaves_the_latest_statement_of_each_value(desk):
    chance, files = random.Random(4), {}
    for step in range(30):
        name = f"prices_{chance.randrange(3)}.csv"
        if name in files and chance.random() < 0.3:
            desk.forget(name)
            del files[name]
        else:
            closes = {firm: chance.randrange(2) for firm in chance.sample("ABCD", 2)}
            desk.add(name, prices(**closes))
            said = files.setdefault(name, {})
            said |= {
                firm: (step, close) for firm, close in closes.items() if said.get(firm, (0, None))[1] != close
            }
        latest = {firm: [said[firm] for said in files.values() if firm in said] for firm in "ABCD"}
        assert desk.rows(CLOSES) == [(firm, max(values)[1]) for firm, values in latest.items() if values]


def test_new_settings_replace_a_misreading(desk):
    desk.add("prices.csv", "firm_id,date,close\nA,01/02/2024,1\n", date_order="mdy")
    unrelated = [{"pattern": "other.csv", "decimal": "comma"}]
    assert "unchanged since" in desk.load(date_order="mdy", files=unrelated).lines()[0]
    desk.load(date_order="dmy")
    assert desk.rows("select date from raw.prices") == [("2024-02-01",)]


def test_a_failed_load_stores_nothing_and_names_every_bad_file(desk):
    desk.add("prices.csv", prices(A=1))
    before = desk.everything()
    desk.write("prices.csv", prices(A=2))
    desk.write("prices_b.csv", prices(B="x"))
    desk.write("splits.csv", "firm_id,date\n")
    with pytest.raises(
        IngestError, match=r"(?s)prices_b.csv, line 2.*splits.csv, line 1.*Nothing was loaded"
    ):
        desk.load()
    assert desk.everything() == before


def test_a_killed_load_leaves_the_store_as_it_was(desk):
    desk.add("prices.csv", prices(A=1))
    before = desk.everything()
    desk.write("prices.csv", prices(A=2))
    desk.write("prices_last.csv", prices(B=3))
    script = """
import os, sys
from pathlib import Path
from edp_ingest.loading import ingest
from edp_ingest.spec.options import IngestOptions
def die(message):
    if "last" in message:
        os._exit(9)
ingest(Path(sys.argv[1]), [Path(sys.argv[2])], IngestOptions(), progress=die)
"""
    assert (
        subprocess.run([sys.executable, "-c", script, desk.store, desk.folder], check=False).returncode == 9
    )
    assert desk.everything() == before
    desk.load()
    assert desk.rows(CLOSES) == [("A", 2), ("B", 3)]


def test_a_dry_run_tells_and_stores_nothing(desk):
    assert "1 added" in desk.add("prices.csv", prices(A=1), dry_run=True).lines()[0]
    assert not desk.store.exists()
    desk.load()
    assert "1 replaced" in desk.add("prices.csv", prices(A=2), dry_run=True).lines()[0]
    assert desk.rows(CLOSES) == [("A", 1)]


def test_forget_wants_one_loaded_file(desk):
    desk.write("a/prices.csv", prices(A=1))
    desk.write("b/prices.csv", prices(B=2)).parent.joinpath("loop").symlink_to(desk.folder)
    desk.load()
    with pytest.raises(IngestError, match="Several"):
        desk.forget("prices.csv")
    with pytest.raises(IngestError, match=r"Did you mean prices\.csv"):
        desk.forget("price.csv")
    (desk.folder / "a/prices.csv").unlink()
    desk.forget(str(desk.folder / "a/prices.csv"))
    assert desk.rows(CLOSES) == [("B", 2)]


def test_a_workspace_with_templates_loads_as_nothing(desk):
    kept = desk.write("prices.csv", "firm_id,date,close\n")
    assert kept not in write_templates(desk.folder)
    for name in (
        "edp.toml",
        "report.html",
        "warehouse.duckdb",
        "model.sql",
        ".edp/prices.csv",
        "~$book.xlsx",
    ):
        desk.write(name, "not an input")
    report = desk.load()
    assert len(report.lines()) == 16
    assert all(line.endswith("no rows") for line in report.lines())
    assert report.warnings() == []


def test_an_unknown_file_is_named_and_the_rest_goes_on(desk):
    desk.write("prices.csv", prices(A=1))
    desk.write("lunch.csv", "dish,cost\nsoup,3\n")
    assert desk.load().warnings()[0].startswith("lunch.csv: skipped")
    assert desk.rows(CLOSES) == [("A", 1)]


def test_aliases_apply_before_or_after_the_data_and_can_be_forgotten(desk):
    desk.add("prices.csv", prices(OLD=1, B=2))
    desk.add("prices_new.csv", prices(NEW=3))
    desk.add("aliases.csv", "alias,firm_id\nOLD,MID\nMID,NEW\nX,B\n")
    assert desk.rows(CLOSES) == [("B", 2), ("NEW", 3)]
    desk.add("prices_x.csv", prices(X=4))
    assert desk.rows(CLOSES) == [("B", 4), ("NEW", 3)]
    desk.forget("aliases.csv")
    assert desk.rows(CLOSES) == [("B", 2), ("NEW", 3), ("OLD", 1), ("X", 4)]


def test_two_ids_of_one_firm_in_one_file_leave_one_row_and_a_warning(desk):
    desk.add("aliases.csv", "alias,firm_id\nOLD,NEW\n")
    assert "two ids of one firm" in desk.add("prices.csv", prices(NEW=1, OLD=2)).warnings()[0]
    desk.add("prices.csv", prices(NEW=1, OLD=3))
    assert desk.rows(CLOSES) == [("NEW", 3)]
    assert desk.rows("select kind, line from raw.findings") == [("superseded_rows", 2)]


def test_aliases_in_a_circle_are_refused(desk):
    with pytest.raises(IngestError, match=r"aliases\.csv, line \d.*circle"):
        desk.add("aliases.csv", "alias,firm_id\nA,B\nB,A\n")


def test_optional_parts_of_a_key_match_when_absent(desk):
    for name, total in (("statements.csv", 1), ("statements_fix.csv", 2)):
        desk.add(name, f"firm_id,period_end,total_liabilities\nA,2024-03-31,{total}\n")
    desk.add("default_rates.csv", "agency,rating,default_rate_pct\nR&I,bb (neg),1.5\n")
    assert desk.rows("select available_on, total_liabilities from raw.statements") == [(None, 2)]
    assert desk.rows("select rating, horizon_years from raw.default_rates") == [("bb (neg)", 1)]


def test_lists_of_firms_complete_each_other(desk):
    desk.add("firms.csv", "firm_id,name,industry,region,desk\nA,Acme,Steel,East,1\nB,Bolt,,,\n")
    desk.add("firms_more.csv", "firm_id,industry,desk\nA,Metals,2\n")
    assert desk.rows(
        "select firm_id, name, industry, attributes ->> 'region', attributes ->> 'desk' from raw.firms"
    ) == [
        ("A", "Acme", "Metals", "East", "2"),
        ("B", "Bolt", None, None, None),
    ]
    assert desk.rows("select attributes from raw.firms where firm_id = 'B'") == [("{}",)]


def test_the_firm_given_for_a_file_is_remembered(desk):
    desk.add("download.csv", "date,close\n2024-01-04,1\n", firm="ACME")
    desk.add("download.csv", "date,close\n2024-01-04,2\n")
    assert desk.rows(CLOSES) == [("ACME", 2)]


def test_one_firm_cannot_be_given_for_the_files_of_two(desk):
    for ticker in ("AAA", "BBB"):
        desk.write(f"{ticker}.csv", "date,close\n2024-01-04,1\n")
    with pytest.raises(IngestError, match="both AAA and BBB"):
        desk.load(firm="ACME")
    desk.load()
    assert desk.rows(CLOSES) == [("AAA", 1), ("BBB", 1)]
