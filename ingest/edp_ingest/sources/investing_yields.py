"""Investing.com's history of a government bond yield, which has the layout of its share prices."""

import re
from dataclasses import replace

from edp_ingest.sources.curves import read_curve
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.vendors import VENDORS

_NAME = re.compile(r"(?P<country>.+?) ?(?P<count>\d+)(?:[- ](?P<unit>Year|Month) Bond Yield|年 ?債券利回り)")
_CURRENCIES = {
    **dict.fromkeys(("Japan", "日本"), "JPY"),
    **dict.fromkeys(("United States", "U.S.", "アメリカ", "米国"), "USD"),
    **{"Germany": "EUR", "United Kingdom": "GBP", "China": "CNY", "India": "INR", "Canada": "CAD"},
    **{"Australia": "AUD", "Switzerland": "CHF", "South Korea": "KRW"},
}


def read(source: Source) -> bool:
    name = _NAME.match(source.document.stem.replace("_", " "))
    header = header_with(source.sheet, ("Date", "日付け", "日付"), ("Price", "終値"))
    if name is None or header is None:
        return False
    currency = _CURRENCIES.get(name["country"])
    if currency is None:
        source.reading.skipped = (
            f"it holds yields of {name['country']}, whose currency we do not know. "
            "Map it to yield_curve, with constants for tenor_years and currency"
        )
        return True
    source.reading.read_as = "Investing.com bond yields"
    tenors = {header.find("Price", "終値") or 0: int(name["count"]) / (12 if name["unit"] == "Month" else 1)}
    read_curve(replace(source, vendor=VENDORS["Investing.com"]), header, 0, tenors, currency)
    return True
