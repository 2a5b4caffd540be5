"""The message catalogue, and the report in Japanese."""

import json
import re
from pathlib import Path

import jinja2
import pytest

from edp_ingest.spec.findings import SENTENCES
from edp_warehouse import report
from edp_warehouse.project import PACKAGED_PROJECT, registered_models
from edp_warehouse.report.catalogue import Catalogue
from tests.support.product import edp, rows
from tests.warehouse.report.reports import changed_copy, draw_everything, go_to_firm

JAPANESE = Catalogue("ja")
_VISIBLE_TEXTS = """() => {
    const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) {
        const holder = walker.currentNode.parentElement;
        // Names and scenarios are the user's own words.
        const passed = "code, .firm, .settings, #loans select, [data-chart=stress] .xtick";
        if (!holder.closest(passed)) texts.push(walker.currentNode.data);
    }
    return texts;
}"""
_CUT_TITLES = """titles => titles.filter(title => {
    const [own, frame] = [title, title.closest("svg")].map(part => part.getBoundingClientRect());
    return own.left < frame.left - 1 || own.right > frame.right + 1 || own.top < frame.top - 1;
}).map(title => title.textContent)"""


def marks(text):
    return sorted(re.findall(r"\{\w+\}|`.*?`", text))


def test_every_text_has_a_translation_and_none_is_left_over():
    folder = Path(report.__file__).parent
    files = [*folder.glob("*.py"), *folder.glob("templates/*"), *folder.glob("scripts/*")]
    code = "".join(file.read_text(encoding="utf-8") for file in files)
    assert set(re.findall(r'(?:\b[_t]|words\.(?:text|plain))\(\s*"([^"]+)"', code)) == set(
        JAPANESE.entries["texts"]
    )
    assert [text for text, own in JAPANESE.entries["texts"].items() if marks(text) != marks(own)] == []


def test_every_model_has_a_name_and_a_description_in_each_language():
    english, japanese = Catalogue("en").entries["models"], JAPANESE.entries["models"]
    for model in ("pd", *registered_models()):
        assert english[model]["name"] != model
        assert english[model]["about"] != japanese[model]["about"]


def test_code_in_a_text_is_marked_up():
    assert Catalogue("en").text("`a<b` & {c}", c="`") == "<code>a&lt;b</code> &amp; `"


def said(code, **values):
    return {"code": code, "values": values}


def alert_of(*reasons):
    values = {"news": [said("joined_watchlist", reasons=reasons)], "cause": "the_model"}
    return {"code": "alert", "message_values": json.dumps(values), "message": "The English."}


def test_a_message_is_written_from_its_codes_and_not_from_its_english():
    assert (
        JAPANESE.said(alert_of(said("reason.level", pd="8.0", level="3")))
        == "ウォッチリストに追加：PD 8.0% が基準の3%以上（原因：モデルの変更）。"
    )
    faults = [
        said("fault.dated", kind="price_jump", date="2024-05-02"),
        said("fault.undated", kind="no_statements"),
    ]
    codes = json.dumps([said("caution.faults", faults=faults)])
    assert (
        JAPANESE.all_said("The English.", codes) == "データを要確認：株価の急変（2024-05-02）、財務諸表なし"
    )


def test_a_value_stays_text_and_a_message_with_an_unknown_part_stays_english():
    assert JAPANESE.text("Credit risk of {firms}", firms="<b>`{x}`") == "&lt;b&gt;`{x}` の信用リスク"
    assert JAPANESE.said(alert_of(said("reason.of_a_team"))) == "The English."
    assert JAPANESE.all_said("The English.", json.dumps([said("caution.of_a_team")])) == "The English."


@pytest.fixture(scope="module")
def firm_ids(marts):
    return [
        firm["firm_id"] for firm in rows(marts, "from watchlist order by basis = 'accounts', rank limit 12")
    ]


def test_the_japanese_report_has_no_english_sentence(opened, demo, firm_ids, tmp_path):
    workspace = changed_copy(demo, tmp_path, firm_ids, "update firms set name = '架空' || firm_id")
    (workspace / "edp.toml").write_text('report.language = "ja"')
    edp("report", "-w", workspace)
    with opened(workspace / "report.html") as page:
        assert page.locator("html").get_attribute("lang") == "ja"
        assert page.locator(".settings div", has_text="report.language").locator("dd").text_content() == "ja"
        draw_everything(page)
        assert page.locator(".xtitle, .ytitle").evaluate_all(_CUT_TITLES) == []
        assert "億円" in go_to_firm(page, firm_ids[0]).locator("[data-field=marketCap]").text_content()
        draw_everything(page)
        texts = page.evaluate(_VISIBLE_TEXTS)
    assert "ウォッチリスト" in texts
    assert [text for text in texts if re.search(r"[A-Za-z]{2,} [a-z]{2,}", text)] == []


def sentences_of_the_marts(*macros):
    """Each English template by its code, from the calls of the macros that take them."""
    jinja = jinja2.Environment(extensions=["jinja2.ext.do"])
    place_of_code = {"sentence": 0, "sentences": 1, "findings": 2}
    place_of_code = {macro: place_of_code[macro] for macro in macros or place_of_code}
    for path in PACKAGED_PROJECT.glob("models/**/*.sql"):
        for call in jinja.parse(path.read_text(encoding="utf-8")).find_all(jinja2.nodes.Call):
            place = place_of_code.get(getattr(call.node, "name", None))
            if place is not None:
                for entry in [each.items for each in call.args[-1].items] if place else [call.args]:
                    yield entry[place].as_const(), entry[place + 1].as_const()


def test_every_finding_caution_reason_and_alert_has_a_translation_with_its_values():
    of_marts = dict(sentences_of_the_marts())
    assert {"alert", "reason.level", "caution.faults", "price_jump"} <= of_marts.keys()
    english, own = of_marts | SENTENCES, JAPANESE.entries["findings"]
    assert sorted(english.keys() ^ own.keys()) == ["many_rows"]
    names = {code: [set(re.findall(r"\{(\w+)", each[code])) for each in (english, own)] for code in english}
    assert {code: pair for code, pair in names.items() if pair[0] != pair[1]} == {}


def test_every_kind_of_finding_and_every_other_code_has_a_name_in_japanese():
    codes = [code for code, _ in sentences_of_the_marts("findings")] + list(SENTENCES)
    assert sorted({code.partition(".")[0] for code in codes} - JAPANESE.entries["codes"].keys()) == []
    english = Catalogue("en").entries
    for part in ("bases", "footings", "edp_cautions", "causes", "stage_reasons", "verdicts"):
        assert [
            code for code, name in english[part].items() if name and JAPANESE.entries[part][code] == name
        ] == []
