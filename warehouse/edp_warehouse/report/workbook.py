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

# Of loans, and of changes. More would take minutes to write and to open; the totals still cover them all.
MOST_ROWS = 100_000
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
    limit $most
"""
_CHANGES = f"""
    select changes.*, firms.name, closes.currency
    from marts.provision_changes as changes
    left join marts.firms using (firm_id)
    left join (select close_date, max(currency) as currency from marts.closed_losses group by all) as closes
        using (close_date)
    where {_IS_CHOSEN}
    order by close_date desc, abs(amount) desc, exposure_id, cause
    limit $most
"""
_BOOK = f"""
    select
        count(*) as n_loans, count(*) - count(stage) as n_left_out, max(currency) as currency,
        sum(amount) filter (stage is not null) as amount, sum(expected_loss_1y) as expected_loss_1y,
        sum(stage_loss) as stage_loss,
        {", ".join(f"coalesce(sum(stage_loss) filter (stage = {n}), 0) as stage_{n}" for n in (1, 2, 3))}
    from marts.expected_loss
    where {_IS_CHOSEN}
"""
_CLOSES = f"""
    select close_date, previous_close_date, sum(amount) as amount, count(*) as n_changes
    from marts.provision_changes
    where {_IS_CHOSEN}
    group by all
    order by close_date desc
"""


def committee_sheets(source: Source, firm_ids: list[str]) -> list[Sheet]:
    """Of these firms, or of all if none is named."""
    words, _ = source.words, source.words.plain
    firms, alerts, loans, changes = (
        source.rows(query, ids=firm_ids, most=MOST_ROWS) for query in (_FIRMS, _ALERTS, _LOANS, _CHANGES)
    )
    watched = sorted((firm for firm in firms if firm["watchlist_rank"]), key=itemgetter("watchlist_rank"))
    title = _("Credit risk as of {as_of_date}", **source.build)
    title += f" · {_('Synthetic data')}" if source.is_synthetic else ""

    def sheet(name: str, fields: list[_Field], rows: list[Record]) -> Sheet:
        readers = [itemgetter(value) if isinstance(value, str) else value for *_, value in fields]
        columns = [Column(heading, number_format) for heading, number_format, _ in fields]
        return Sheet(name, columns, [[read(row) for read in readers] for row in rows], title)

    summary = _about(source, firms, alerts) + _totals(source, firm_ids)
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


def _totals(source: Source, firm_ids: list[str]) -> list[tuple[str, Any]]:
    """They stand here and not below the tables, where a filter or a sum would take them for a row."""
    _ = source.words.plain
    [book], closes = (source.rows(query, ids=firm_ids) for query in (_BOOK, _CLOSES))
    totals: list[tuple[str, Any]] = []
    if book["n_loans"]:
        totals += [
            (_("Currency"), book["currency"]),
            (_("Balance"), Formatted(book["amount"], _MONEY)),
            (_("One-year expected loss"), Formatted(book["expected_loss_1y"], _MONEY)),
            (_("Provision"), Formatted(book["stage_loss"], _MONEY)),
            *((_("Provision in stage {n}", n=n), Formatted(book[f"stage_{n}"], _MONEY)) for n in (1, 2, 3)),
            (_("Loans without a result, which these totals leave out"), book["n_left_out"]),
        ]
    for close in closes[:1]:
        label = _("Change of the provision from {previous_close_date} to {close_date}", **close)
        totals.append((label, Formatted(close["amount"], _MONEY_CHANGE)))
    n_changes = sum(close["n_changes"] for close in closes)
    for sheet, n_rows in ((_("Loan book"), book["n_loans"]), (_("Provision changes"), n_changes)):
        if n_rows > MOST_ROWS:
            totals.append((_("Rows left off the end of the sheet {sheet}", sheet=sheet), n_rows - MOST_ROWS))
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
