"""The demo's inputs, saved again as people save them. Each form writes {table: [row, ...]} to a folder."""

import csv
import gzip
import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
import xlsxwriter
import xlwt

from edp_ingest.spec.tables import TABLES, Kind

KINDS = {column: kind for table in TABLES.values() for column, kind in table.columns.items()}
JAPANESE = dict(
    pair.split("=")
    for pair in [
        "firm_id=銘柄コード",
        "date=日付",
        "close=終値（円）",
        "volume=出来高",
        "name=会社名",
        "industry=業種",
        "currency=通貨",
        "ratio=分割比率",
        "period_end=決算日",
        "available_on=開示日",
        "total_liabilities=負債合計",
        "current_liabilities=流動負債",
        "short_term_debt=短期有利子負債",
        "long_term_bonds=社債",
        "long_term_debt=長期有利子負債",
        "total_assets=総資産",
        "cash=現金及び預金",
        "net_income=当期純利益",
        "shares_outstanding=発行済株式数（千株）",
        "tenor_years=年限",
        "yield_pct=利回り（％）",
        "bond_id=債券コード",
        "maturity_date=償還日",
        "face_amount=発行残高",
        "price=単価",
        "spread_bp=スプレッド（bp）",
        "agency=格付機関",
        "rating=格付",
        "kind=種類",
        "firms=銘柄一覧",
        "prices=株価",
        "splits=株式分割",
        "statements=財務諸表",
        "yield_curve=国債金利",
        "bond_quotes=社債価格",
        "bonds=社債一覧",
        "spreads=スプレッド",
        "ratings=格付",
        "defaults=倒産",
    ]
)
FULL_WIDTH = {code: code + 0xFEE0 for code in b"0123456789"}


def read_clean(folder):
    return {path.stem: pyarrow.csv.read_csv(path).to_pylist() for path in sorted(folder.glob("*.csv"))}


def as_text(
    rows, *, header=str, day=date.isoformat, number=lambda column, value: value, above=(), below=(), **dialect
):
    def cell(column, value):
        if isinstance(value, date):
            return day(value)
        return value if isinstance(value, str) else number(column, Decimal(str(value)))

    text = io.StringIO()
    body = [[cell(column, value) for column, value in row.items()] for row in rows]
    csv.writer(text, **dialect).writerows([*above, list(map(header, rows[0])), *body, *below])
    return text.getvalue()


def japanese(tables, folder):
    def number(column, value):
        value /= 10**6 if KINDS[column] is Kind.MONEY else 1000 if column == "shares_outstanding" else 1
        return f"{value:,f}".replace("-", "△").translate(FULL_WIDTH)

    def day(value):
        return f"令和{value.year - 2018}年{value.month}月{value.day}日"

    for name, rows in tables.items():
        text = as_text(
            rows,
            header=lambda column: JAPANESE.get(column, column),
            day=day,
            number=number,
            above=[["架空データ", "（単位：百万円）"], []],
            below=[[], ["出所：架空"]],
        )
        (folder / f"{JAPANESE[name]}.csv").write_bytes(text.encode("cp932"))


def european(tables, folder):
    for name, rows in tables.items():
        text = as_text(
            rows,
            header=str.upper,
            day=lambda value: f"{value:%d.%m.%Y}",
            number=lambda column, value: f"{value:,f}".translate(str.maketrans(",.", ".,")),
            delimiter=";",
        )
        (folder / f"{name.upper()}.CSV").write_bytes(
            text.encode("utf-8-sig" if name == "firms" else "cp1252")
        )
    return {"date_order": "dmy", "decimal": "comma"}


def american(tables, folder):
    def header(column):
        return column.replace("_", " ").title() + (" (JPY m)" if KINDS.get(column) is Kind.MONEY else "")

    def number(column, value):
        value /= 10**6 if KINDS[column] is Kind.MONEY else 1
        return f"({-value:,f})" if value < 0 else f"{value:,f}"

    for name, rows in tables.items():
        text = as_text(
            rows, header=header, day=lambda value: f"{value.month}/{value.day}/{value.year}", number=number
        )
        (folder / f"{name}.csv").write_text(text, encoding="utf-8", newline="")
    return {"date_order": "mdy"}


def unicode_text(tables, folder):
    for name, rows in tables.items():
        text = as_text(rows, day=lambda value: f"{value}T00:00:00+09:00", delimiter="\t")
        (folder / f"{name}.txt").write_bytes(text.encode("utf-16"))


def archives(tables, folder):
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for name, rows in tables.items():
            text = as_text(rows, day=lambda value: f"{value:%Y%m%d}", delimiter="|")
            archive.writestr(f"入力/{name}.csv.gz", gzip.compress(text.encode()))


def json_lines(tables, folder):
    for name, rows in tables.items():
        (folder / f"{name}.jsonl").write_text("".join(json.dumps(row, default=str) + "\n" for row in rows))


def nameless_parquet(tables, folder):
    for number, rows in enumerate(tables.values()):
        pyarrow.parquet.write_table(pa.Table.from_pylist(rows), folder / f"export{number}.parquet")


def xlsx(tables, folder):
    with xlsxwriter.Workbook(folder / "book.xlsx", {"default_date_format": "yyyy/m/d"}) as book:
        percent = book.add_format({"num_format": "0.000%"})
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            sheet.write(0, 1, "Synthetic data")
            sheet.write_row(2, 1, list(rows[0]))
            for line, row in enumerate(rows, 3):
                for place, (column, value) in enumerate(row.items(), 1):
                    sheet.write(line, place, *((value / 100, percent) if column == "yield_pct" else (value,)))


def xls_with_serials(tables, folder):
    book = xlwt.Workbook()
    for name, rows in tables.items():
        sheet = book.add_sheet(JAPANESE[name])
        for line, values in enumerate([list(rows[0]), *(row.values() for row in rows)]):
            for place, value in enumerate(values):
                sheet.write(
                    line, place, (value - date(1899, 12, 30)).days if isinstance(value, date) else value
                )
    book.save(folder / "book.xls")


def wide(tables, folder):
    def spread_out(rows, label, value, **fixed):
        labels = dict.fromkeys(map(label, rows), "N/A")
        by_date = {}
        for row in rows:
            by_date.setdefault(row["date"], {"date": row["date"]} | fixed | labels)[label(row)] = row[value]
        return list(by_date.values())

    def tenor(row):
        return f"{row['tenor_years'] * 12:g}M (%)"

    spread = {
        "prices": spread_out(tables["prices"], lambda row: row["firm_id"], "close"),
        "yield_curve": spread_out(tables["yield_curve"], tenor, "yield_pct", currency="JPY"),
        "spreads": spread_out(tables["spreads"], lambda row: row["firm_id"], "spread_bp"),
    }
    for name, rows in (tables | spread).items():
        text = as_text(rows, above=[["Unit: bp"]] if name == "spreads" else [])
        (folder / f"{name}.csv").write_text(text, encoding="utf-8", newline="")


FORMS = (
    japanese,
    european,
    american,
    unicode_text,
    archives,
    json_lines,
    nameless_parquet,
    xlsx,
    xls_with_serials,
    wide,
)
