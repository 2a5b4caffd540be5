"""The EDINET code list (EdinetcodeDlInfo.csv), which ties filers to security codes."""

from edp_ingest.sources.japan import SECTORS, firm_record, listing_batches, short_code
from edp_ingest.spec.reading import Precedence, Record
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.fields import named_fields, read_fields
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source


def read(source: Source) -> bool:
    header = header_with(source.sheet, "EDINETコード", "提出者名", "提出者業種", "証券コード")
    if header is None:
        return False
    fields = named_fields(
        header,
        filer=(Kind.ID, "EDINETコード"),
        code=(Kind.ID, "証券コード"),
        name=(Kind.TEXT, "提出者名"),
        industry=(Kind.TEXT, "提出者業種"),
        year_end=(Kind.TEXT, "決算日"),
        listing=(Kind.TEXT, "上場区分"),
    )
    firms: dict[str, Record] = {}
    filers, unlisted = {}, []
    # A code can outlive a merger under the old filer too; the listed one comes last and wins.
    for row in sorted(
        read_fields(source, header, fields).to_pylist(), key=lambda row: row.get("listing") == "上場"
    ):
        if not (row["code"] or "").strip("0") or not row["filer"]:
            unlisted.append(row["line"])
            continue
        code, industry = short_code(row["code"]), row["industry"]
        if f"{industry}業" in SECTORS.values():  # spelt as the exchange does, so that one sector has one name
            industry += "業"
        firm = firm_record(row, code, industry, edinet_code=row["filer"], fiscal_year_end=row.get("year_end"))
        firms[code] = filers[row["filer"]] = firm
    source.reading.flag("no_security_code", sorted(unlisted))
    source.reading.read_as = "EDINET code list"
    source.reading.batches += listing_batches(list(firms.values()), Precedence.CODE_LIST, filers)
    return True
