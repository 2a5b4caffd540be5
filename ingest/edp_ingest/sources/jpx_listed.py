"""The Japan Exchange Group's list of listed issues (data_j.xls or .xlsx)."""

from edp_ingest.sources.japan import firm_record, listing_batches
from edp_ingest.spec.reading import Precedence
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.fields import named_fields, read_fields
from edp_ingest.tables.layouts.headers import header_with
from edp_ingest.tables.layouts.source import Source


def read(source: Source) -> bool:
    header = header_with(source.sheet, "コード", "銘柄名", "市場・商品区分", "33業種区分")
    if header is None:
        return False
    fields = named_fields(
        header,
        code=(Kind.ID, "コード"),
        name=(Kind.TEXT, "銘柄名"),
        market=(Kind.TEXT, "市場・商品区分"),
        sector=(Kind.TEXT, "33業種区分"),
        sector_code=(Kind.TEXT, "33業種コード"),
        size=(Kind.TEXT, "規模区分"),
    )
    firms = [
        firm_record(
            row,
            row["code"],
            row["sector"],
            market=row["market"],
            sector_code=row.get("sector_code") and row["sector_code"].zfill(4),
            size_class=row.get("size"),
        )
        for row in read_fields(source, header, fields).to_pylist()
    ]
    source.reading.read_as = "JPX listed issues"
    source.reading.batches += listing_batches(firms, Precedence.OFFICIAL)
    return True
