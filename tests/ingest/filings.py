"""Made-up EDINET reports and SEC companyfacts."""

import json
from html import escape


def _edinet_facts(facts, standard="Japan GAAP", consolidated="true", **cover):
    about = {
        "EDINETCodeDEI": "E99999",
        "SecurityCodeDEI": "12340",
        "AccountingStandardsDEI": standard,
        "WhetherConsolidatedFinancialStatementsArePreparedDEI": consolidated,
        "CurrentPeriodEndDateDEI": "2024-03-31",
        "FilingDateCoverPage": "2024-06-20",
    }
    rows = [
        (f"jpdei_cor:{name}", "FilingDateInstant", "－", value) for name, value in (about | cover).items()
    ]
    return rows + [
        (f"x:{name}", (*context, "CurrentYearInstant")[0], "JPY", value) for name, value, *context in facts
    ]


def edinet(*facts, **about):
    """The CSV form. A fact is a name, a value and, unless it is the year's end, a context."""
    rows = [("要素ID", "コンテキストID", "ユニットID", "値"), *_edinet_facts(facts, **about)]
    return "".join("\t".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows).encode("utf-16")


def edinet_xbrl(*facts, **about):
    elements = (
        f'<{name} contextRef="{context}" unitRef="{unit}">{escape(str(value))}</{name}>\n'
        for name, context, unit, value in _edinet_facts(facts, **about)
    )
    return f'<xbrli:xbrl xmlns:xbrli="urn:i" xmlns:x="urn:x" xmlns:jpdei_cor="urn:d">\n{"".join(elements)}</xbrli:xbrl>'


def companyfacts(*facts, cik=42, forms=None):
    """A fact is a name, a date, a filing date, a value and perhaps a start. `forms` goes by filing date."""
    concepts = {}
    for name, end, filed, value, *start in facts:
        units = concepts.setdefault(name, {"units": {}})["units"]
        fact = {
            "end": end,
            "val": value,
            "accn": filed,
            "form": (forms or {}).get(filed, "10-K"),
            "filed": filed,
        }
        units.setdefault("shares" if "Share" in name else "USD", []).append(
            fact | {"start": start[0]} if start else fact
        )
    return json.dumps({"cik": cik, "entityName": "Acme", "facts": {"us-gaap": concepts}})
