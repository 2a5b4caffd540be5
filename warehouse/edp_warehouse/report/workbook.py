"""The committee's workbook: the report's tables, whole, with real numbers and dates."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from edp_warehouse.database.records import Record
from edp_warehouse.report.catalogue import Catalogue
from edp_warehouse.report.first_screen import IS_BAD_NEWS
from edp_warehouse.report.source import Source
from edp_warehouse.xlsx_file import DATE, TIMESTAMP, Column, Formatted, Sheet

_TEXT, _WHOLE, _PERCENT, _MONEY, _MONEY_CHANGE = "", "#,##0", "0.00%", "#,##0", "+#,##0;-#,##0;0"
# A heading, a format, and the name of the query's column or a function of its row.
_Field = tuple[str, str, str | Callable[[Record], object]]

_IS_CHOSEN = "(len($ids::text[]) = 0 or list_contains($ids::text[], firm_id))"
_FIRMS = f"from latest_firms where {_IS_CHOSEN} order by risk_order"
_ALERTS = f"""
    select alerts.*, firms.name, {IS_BAD_NEWS} as is_bad_news
    from marts.alerts left join marts.firms using (firm_id)
    where build_id = (select max(build_id) from marts.build_history) and {_IS_CHOSEN}
    order by priority
"""
_LOANS = f"""
    select loans.*, firms.name
    from marts.expected_loss as loans left join marts.firms using (firm_id)
    where {_IS_CHOSEN}
    order by stage_loss desc nulls first, exposure_id
"""
_CHANGES = f"""
    select changes.*, firms.name, closes.currency
    from marts.provision_changes as changes
    left join marts.firms using (firm_id)
    left join (select close_date, max(currency) as currency from marts.closed_losses group by all) as closes
        using (close_date)
    where {_IS_CHOSEN}
    order by close_date desc, abs(amount) desc, exposure_id, cause
"""


def committee_sheets(source: Source, firm_ids: list[str]) -> list[Sheet]:
    """Of these firms, or of all if none is named."""
    words, _ = source.words, source.words.plain
    firms, alerts, loans, changes = (
        source.rows(query, ids=firm_ids) for query in (_FIRMS, _ALERTS, _LOANS, _CHANGES)
    )
    watched = sorted((firm for firm in firms if firm["watchlist_rank"]), key=itemgetter("watchlist_rank"))
    title = _("Credit risk as of {as_of_date}", **source.build)
    title += f" · {_('Synthetic data')}" if source.is_synthetic else ""

    def sheet(name: str, fields: list[_Field], rows: list[Record]) -> Sheet:
        readers = [itemgetter(value) if isinstance(value, str) else value for *_, value in fields]
        columns = [Column(heading, number_format) for heading, number_format, _ in fields]
        return Sheet(name, columns, [[read(row) for read in readers] for row in rows], title)

    summary = _about(source, firms, alerts) + _totals(words, loans, changes)
    return [
        Sheet(_("Summary"), [Column(title), Column("")], summary, title, has_filter=False),
        sheet(_("Watchlist"), _watchlist_fields(words), watched),
        sheet(_("Firms"), _firm_fields(words), firms),
        sheet(_("Alerts"), _alert_fields(words, source.book_currency), alerts),
        sheet(_("Loan book"), _loan_fields(words), loans),
        sheet(_("Provision changes"), _change_fields(words), changes),
    ]


def _about(source: Source, firms: list[Record], alerts: list[Record]) -> list[tuple[str, Any]]:
    _ = source.words.plain

    def n_alerted(*, is_bad_news: bool) -> int:
        return len({alert["firm_id"] for alert in alerts if alert["is_bad_news"] == is_bad_news})

    return [
        (_("Date"), Formatted(source.build["as_of_date"], DATE)),
        (_("Built (UTC)"), Formatted(source.build["built_at"], TIMESTAMP)),
        (_("Number of firms"), len(firms)),
        (_("On the watchlist"), sum(firm["watchlist_rank"] is not None for firm in firms)),
        (_("Without a PD"), sum(firm["is_active"] and firm["final_pd_1y"] is None for firm in firms)),
        (_("Firms with bad news since the last build"), n_alerted(is_bad_news=True)),
        (_("Firms with good news since the last build"), n_alerted(is_bad_news=False)),
    ]


def _totals(words: Catalogue, loans: list[Record], changes: list[Record]) -> list[tuple[str, Any]]:
    """They stand here and not below the tables, where a filter or a sum would take them for a row."""
    _ = words.plain

    def total(rows: list[Record], name: str, number_format: str = _MONEY, **wanted: object) -> Formatted:
        chosen = (row for row in rows if all(row[key] == value for key, value in wanted.items()))
        return Formatted(float(sum(row[name] or 0 for row in chosen)), number_format)

    if not loans:
        return []
    valued = [loan for loan in loans if loan["stage"] is not None]
    totals = [
        (_("Currency"), loans[0]["currency"]),
        (_("Balance"), total(valued, "amount")),
        (_("One-year expected loss"), total(valued, "expected_loss_1y")),
        (_("Provision"), total(valued, "stage_loss")),
        *((_("Provision in stage {n}", n=n), total(valued, "stage_loss", stage=n)) for n in (1, 2, 3)),
        (_("Loans without a result, which these totals leave out"), len(loans) - len(valued)),
    ]
    if changes:
        label = _("Change of the provision from {previous_close_date} to {close_date}", **changes[0])
        totals.append((label, total(changes, "amount", _MONEY_CHANGE, close_date=changes[0]["close_date"])))
    return totals


def _named(words: Catalogue) -> list[_Field]:
    return [(words.plain("Firm ID"), _TEXT, "firm_id"), (words.plain("Firm"), _TEXT, "name")]


def _coded(words: Catalogue, name: str, part: str = "codes") -> Callable[[Record], str | None]:
    return lambda row: row[name] and words.in_words(row[name], part)


def _standing(words: Catalogue) -> list[_Field]:
    _ = words.plain
    return [
        *_named(words),
        (_("Industry"), _TEXT, "industry"),
        (_("1-year PD"), _PERCENT, "final_pd_1y"),
        (_("Grade"), _WHOLE, "final_grade"),
        (_("Source"), _TEXT, _coded(words, "pd_source")),
        (_("Model's PD"), _PERCENT, "pd_1y"),
        (_("Basis"), _TEXT, lambda firm: _basis(words, firm)),
        (_("Implied rating"), _TEXT, "implied_rating"),
        (_("Agency rating"), _TEXT, "agency_rating"),
        (_("Agency"), _TEXT, "agency"),
        (_("Date"), DATE, "figures_date"),
    ]


def _basis(words: Catalogue, firm: Record) -> str | None:
    if firm["pd_1y"] is None:
        return words.plain("No PD: {why}", why=words.in_words(firm["pd_status"]))
    if firm["is_in_default"]:
        return words.plain("In default since {in_default_since}", **firm)
    footing = "carried" if firm["is_carried"] else firm["basis"]
    return words.in_words(footing, "footings")


def _cautions(words: Catalogue) -> _Field:
    return (
        words.plain("Cautions"),
        _TEXT,
        lambda firm: words.all_said(firm["cautions"], firm["caution_codes"]),
    )


def _watchlist_fields(words: Catalogue) -> list[_Field]:
    _ = words.plain
    return [
        (_("Rank"), _WHOLE, "watchlist_rank"),
        *_standing(words),
        (
            _("Why it is listed"),
            _TEXT,
            lambda firm: words.all_said(firm["watchlist_reasons"], firm["reason_codes"]),
        ),
        _cautions(words),
    ]


def _firm_fields(words: Catalogue) -> list[_Field]:
    _ = words.plain
    return [
        *_standing(words),
        (_("Currency"), _TEXT, "currency"),
        (_("Market cap"), _MONEY, "market_cap"),
        (_("Liabilities"), _MONEY, "total_liabilities"),
        (_("Accounts to"), DATE, "statement_period_end"),
        (_("Equity volatility"), "0.0%", "equity_vol"),
        _cautions(words),
    ]


def _alert_fields(words: Catalogue, currency: str | None) -> list[_Field]:
    _ = words.plain
    return [
        (_("Rank"), _WHOLE, "priority"),
        *_named(words),
        (_("Direction"), _TEXT, lambda alert: _("worse") if alert["is_bad_news"] else _("better")),
        (
            _("Size of the move"),
            _TEXT,
            lambda alert: {True: _("material"), False: _("small")}.get(alert["is_material"]),
        ),
        (_("What happened"), _TEXT, words.said),
        (_("Driver"), _TEXT, _coded(words, "driver")),
        (_("PD before"), _PERCENT, "previous_pd_1y"),
        (_("1-year PD"), _PERCENT, "pd_1y"),
        (_("Model's PD"), _PERCENT, "model_pd_1y"),
        (_("Grade before"), _WHOLE, "previous_grade"),
        (_("Grade"), _WHOLE, "pd_grade"),
        (_("Currency"), _TEXT, lambda alert: None if alert["exposure"] is None else currency),
        (_("Exposure"), _MONEY, "exposure"),
    ]


def _loan_fields(words: Catalogue) -> list[_Field]:
    _ = words.plain
    return [
        (_("Loan ID"), _TEXT, "exposure_id"),
        *_named(words),
        (_("Portfolio"), _TEXT, "portfolio"),
        (_("Date"), DATE, "date"),
        (_("Currency"), _TEXT, "currency"),
        (_("Balance"), _MONEY, "amount"),
        (_("Exposure at default"), _MONEY, "exposure_at_default"),
        (_("1-year PD"), _PERCENT, "pd_1y"),
        (_("Source"), _TEXT, _coded(words, "pd_source")),
        (_("Model's PD"), _PERCENT, "model_pd_1y"),
        ("LGD", "0%", "lgd"),
        (_("One-year expected loss"), _MONEY, "expected_loss_1y"),
        (_("Stage"), _WHOLE, "stage"),
        (_("Why this stage"), _TEXT, _coded(words, "stage_reason", "stage_reasons")),
        (_("Days past due"), _WHOLE, "days_past_due"),
        (_("Provision"), _MONEY, "stage_loss"),
        (_("Risk weight"), "0%", "risk_weight"),
        (
            _("Left out because"),
            _TEXT,
            lambda loan: None if loan["status"] == "ok" else words.in_words(loan["status"]),
        ),
    ]


def _change_fields(words: Catalogue) -> list[_Field]:
    _ = words.plain
    return [
        (_("Closed on"), DATE, "close_date"),
        (_("Previous close"), DATE, "previous_close_date"),
        (_("Loan ID"), _TEXT, "exposure_id"),
        *_named(words),
        (_("Portfolio"), _TEXT, "portfolio"),
        (_("Cause"), _TEXT, _coded(words, "cause", "causes")),
        (_("Currency"), _TEXT, "currency"),
        (_("Change"), _MONEY_CHANGE, "amount"),
    ]
