"""The totals of one balance sheet in an EDINET filing."""

import re

from edp_ingest.sources.edinet.debt import debt
from edp_ingest.sources.edinet.facts import Fact, Filing, numbers_after
from edp_ingest.spec.reading import Record

Standard = dict[str, list[str]]

_SUMMARY = "SummaryOfBusinessResults"
STANDARDS: dict[str, Standard] = {
    "japan gaap": {
        "total_liabilities": ["Liabilities"],
        "current_liabilities": ["CurrentLiabilities"],
        "total_assets": ["Assets", f"TotalAssets{_SUMMARY}"],
        "cash": [
            *("CashAndDeposits", "CashAndDueFromBanksAssetsBNK", "CashAndDepositsAssetsINS"),
            *("CashAndCashEquivalents", f"CashAndCashEquivalents{_SUMMARY}"),
        ],
        "equity": ["NetAssets", f"NetAssets{_SUMMARY}"],
        "owners_equity": [],
        "net_income": ["ProfitLossAttributableToOwnersOfParent", "ProfitLoss", "NetIncome"],
    },
    "ifrs": {
        "total_liabilities": ["LiabilitiesIFRS"],
        "current_liabilities": ["TotalCurrentLiabilitiesIFRS"],
        "total_assets": ["AssetsIFRS", f"TotalAssetsIFRS{_SUMMARY}"],
        "cash": ["CashAndCashEquivalentsIFRS", f"CashAndCashEquivalentsIFRS{_SUMMARY}"],
        "equity": ["EquityIFRS"],
        "owners_equity": [
            "EquityAttributableToOwnersOfParentIFRS",
            f"EquityAttributableToOwnersOfParentIFRS{_SUMMARY}",
        ],
        "net_income": [
            *("ProfitLossAttributableToOwnersOfParentIFRS", "ProfitLossIFRS"),
            f"ProfitLossAttributableToOwnersOfParentIFRS{_SUMMARY}",
        ],
    },
    # These filers tag only the summary of their consolidated statements.
    "us gaap": {
        "total_liabilities": [],
        "total_assets": [f"TotalAssetsUSGAAP{_SUMMARY}"],
        "cash": [f"CashAndCashEquivalentsUSGAAP{_SUMMARY}"],
        "equity": [f"EquityIncludingPortionAttributableToNonControllingInterestUSGAAP{_SUMMARY}"],
        "owners_equity": [f"EquityAttributableToOwnersOfParentUSGAAP{_SUMMARY}"],
        "net_income": [f"NetIncomeLossAttributableToOwnersOfParentUSGAAP{_SUMMARY}"],
    },
}
# Names that firms coin. A firm that has just changed its standard reports under both, so the name must say which.
_ENDING = f"(?:IFRS|USGAAP)(?:{_SUMMARY})?"
_TOTAL_EQUITY = re.compile(f"(?:Total)?(?:Equity|NetAssets)(?:Total|Including\\w+)?{_ENDING}")
_MINORITY = re.compile(f"(?:Non[Cc]ontrolling|Minority)Interests?{_ENDING}")
_CASH = re.compile("CashAndDeposits(?:CA|Assets)[A-Z]{3}")
_PRINTED_SHEET = r"\w*Consolidated(?:BalanceSheet|StatementOfFinancialPosition)\w*TextBlock"


def leading_fact(filing: Filing, context: str, names: Standard) -> Fact | None:
    return filing.fact(context, *names["total_liabilities"], *names["total_assets"])


def balance_sheet(filing: Filing, instant: str, scope: str, names: Standard, known: Record) -> Record | None:
    context = instant + scope
    lead = leading_fact(filing, context, names) or Fact(0, "", "")
    record = known | {column: filing.amount(context, *elements) for column, elements in names.items()}
    record |= {"line": lead.line, "currency": lead.unit if re.fullmatch("[A-Z]{3}", lead.unit) else None}
    year = instant.replace("YearInstant", "YearDuration")
    record["net_income"] = filing.amount(year + scope, *names["net_income"]) if year != instant else None
    if record["cash"] is None:
        record["cash"] = filing.amount(context, *filing.named_like(context, _CASH))
    if record["total_liabilities"] is None:
        record["total_liabilities"] = _untagged_liabilities(filing, context, record)
    return None if record["total_liabilities"] is None else record | debt(filing, context, record)


def _untagged_liabilities(filing: Filing, context: str, record: Record) -> float | None:
    assets, equity, owners = record["total_assets"], record["equity"], record["owners_equity"]
    minority = filing.amount(context, *filing.named_like(context, _MINORITY))
    if equity is None:
        equity = filing.amount(context, *filing.named_like(context, _TOTAL_EQUITY))
    if equity is None and owners is not None and minority is not None:
        equity = owners + minority
    if equity is not None:
        filing.flag("derived_liabilities.assets_less_equity", record)
        return assets - equity
    if printed := _printed_liabilities(filing, assets):
        filing.flag("derived_liabilities.printed", record)
        return printed
    if owners is None:
        return None
    filing.flag("minority_interests_in_liabilities", record)
    return assets - owners


def _printed_liabilities(filing: Filing, assets: float) -> float | None:
    """From the column, and in the unit, in which the printed total of assets is the tagged one."""
    text = filing.text(_PRINTED_SHEET)
    totals = [numbers_after(rf"(?<![^\W\d]){side}(?:の部)?合計", text) for side in ("資産", "負債")]
    if len(totals[0]) == len(totals[1]):
        for printed_assets, liabilities in zip(*totals, strict=True):
            for unit in (1e6, 1e3):
                if abs(printed_assets * unit - assets) <= unit:
                    return liabilities * unit
    return None
