"""Public sources as they are downloaded, one module each.

A sheet reader returns False for a sheet that is not its own. Otherwise it fills the source's reading.
"""

from edp_ingest.sources import (
    investing_yields,
    jpx_listed,
    jquants,
    jsda,
    mof,
    stooq,
    treasury,
    us_rates,
    yahoo,
    yahoo_splits,
)
from edp_ingest.sources.edinet import codes as edinet_codes
from edp_ingest.sources.edinet import report as edinet_report

SHEET_READERS = (
    edinet_report.read,
    edinet_codes.read,
    jpx_listed.read,
    jquants.read,
    jsda.read,
    mof.read,
    treasury.read,
    us_rates.read,
    investing_yields.read,
    yahoo.read,
    yahoo_splits.read,
    stooq.read,
)
