"""Names that look like code, files beyond the limits, and damaged files."""

import gzip
import io
import json
import os
import random
import sys
import zipfile

import pytest
import xlsxwriter

from edp_ingest.demo import write_demo
from edp_ingest.spec.errors import IngestError
from tests.ingest import forms
from tests.ingest.desk import read

PRICES = "firm_id,date,close\nA,2024-01-04,1\n"
ODD_TEXT = "x'); drop table loaded.prices; -- {{ ref('a') }} [ab]*? 株 $1 %s"


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_odd_names_and_values_stay_text(desk):
    desk.write(f"{ODD_TEXT}/prices a.csv", PRICES)
    path = desk.write(f"{ODD_TEXT}/prices [ab].csv", f'firm_id,date,close\n"{ODD_TEXT}",2024-01-04,2\n')
    firms = desk.write(f"firms {ODD_TEXT}.csv", f'firm_id,"{ODD_TEXT}"\nA,"{ODD_TEXT}"\n')
    desk.load(path, firms, files=[{"pattern": "prices [ab].csv", "table": "prices", "scale": {"close": 10}}])
    assert desk.rows("select firm_id, close from raw.prices") == [(ODD_TEXT, 20)]
    assert json.loads(desk.rows("select attributes from raw.firms")[0][0]) == {ODD_TEXT.lower(): ODD_TEXT}
    desk.forget(firms.name)
    assert desk.rows("select name from raw.files") == [("prices [ab].csv",)]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow only Unicode file names")
def test_a_file_name_that_is_not_unicode(desk):
    name = os.fsdecode("prices_株価.csv".encode("cp932"))
    desk.add(name, PRICES)
    assert "1 removed" in desk.forget(str(desk.folder / name)).lines()[0]


def test_members_are_named_and_never_written_under_their_own_path(desk):
    result = desk.read("a.zip", zipped(**{"../prices.csv": PRICES, "__MACOSX/._prices.csv": "x"}))
    assert [reading.name for reading in result.readings] == ["a.zip/../prices.csv"]
    assert not list(desk.folder.parent.rglob("prices.csv"))


def test_each_limit_names_its_setting(desk):
    big = PRICES + " " * 1_100_000
    with pytest.raises(IngestError, match="max_file_mb"):
        desk.add("prices.csv", big, max_file_mb=1)
    assert "max_unpacked_mb" in desk.refusal("a.zip", zipped(prices=big), max_unpacked_mb=1)
    assert "max_unpacked_mb" in desk.refusal("prices.csv.gz", gzip.compress(big.encode()), max_unpacked_mb=1)
    assert "max_unpack_ratio" in desk.refusal("prices.csv.gz", gzip.compress(bytes(10**7)) * 100)
    assert "max_in_memory_mb" in desk.refusal("prices.json", "[" + " " * 1_100_000 + "]", max_in_memory_mb=1)
    nested = zipped(
        **{"b.zip": zipped(**{"c.zip": zipped(**{"prices.csv.gz": gzip.compress(PRICES.encode())})})}
    )
    assert "max_nesting" in desk.refusal("a.zip", nested)
    assert desk.read("a.zip", nested, max_nesting=4).values("prices", "close") == [1]
    assert "nested too deeply" in desk.refusal("prices.json", "[" * 200_000)


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(desk):
    with xlsxwriter.Workbook(desk.folder / "book.xlsx") as book:
        sheet = book.add_worksheet("prices")
        sheet.write("A1", "firm_id")
        sheet.write("XFD1048576", 1)
    with pytest.raises(IngestError, match="stray cells"):
        read(desk.folder / "book.xlsx")


@pytest.mark.parametrize(
    "form", [forms.japanese, forms.archives, forms.json_lines, forms.nameless_parquet, forms.xlsx]
)
def test_a_damaged_file_is_read_or_refused_by_name(form, desk, tmp_path):
    write_demo(tmp_path / "clean", firms=1, years=1)
    form({"statements": forms.read_clean(tmp_path / "clean")["statements"]}, desk.folder)
    (path,) = desk.folder.iterdir()
    whole, chance, refusals = path.read_bytes(), random.Random(1), []
    for _ in range(40):
        cut = chance.randrange(len(whole))
        path.write_bytes(whole[:cut] + chance.choice([b"", chance.randbytes(2) + whole[cut + 2 :]]))
        try:
            read(path)
        except IngestError as error:
            refusals.append(str(error))
    assert len(refusals) > 10
    assert all(message.startswith(path.name) for message in refusals)


def test_a_stray_cell_matters_only_on_a_sheet_that_is_read(desk):
    with xlsxwriter.Workbook(desk.folder / "book.xlsx") as book:
        book.add_worksheet("stray").write("CM1048576", 1)
        for number, row in enumerate(PRICES.splitlines()):
            (book.get_worksheet_by_name("prices") or book.add_worksheet("prices")).write_row(
                number, 0, row.split(",")
            )
    with pytest.raises(IngestError, match="row 1,048,576 and column 91"):
        read(desk.folder / "book.xlsx")
    skipping = [{"pattern": "*", "sheet": "stray", "skip": True}]
    assert read(desk.folder / "book.xlsx", files=skipping).values("prices", "close") == [1]


def test_too_many_columns_are_refused(desk):
    text = "date," + ",".join(f"F{number}" for number in range(30)) + "\n2024-01-04" + ",1" * 30 + "\n"
    assert "max_columns" in desk.refusal("prices.csv", text, max_columns=30)
    assert len(desk.read("prices.csv", text, max_columns=31).records("prices")) == 30


def test_padding_does_not_buy_an_archive_more_room(desk):
    padded = gzip.compress(random.Random(1).randbytes(2 * 10**6)) + gzip.compress(bytes(10**7)) * 15
    assert "max_unpack_ratio" in desk.refusal("prices.csv.gz", padded)


def test_a_file_of_little_but_blank_lines_is_refused(desk, monkeypatch):
    monkeypatch.setattr("edp_ingest.files.delimited._SPARE_BLANK_LINES", 100)

    assert desk.read("prices.csv", PRICES + "\n" * 120).values("prices", "close") == [1]
    assert "lines are blank" in desk.refusal("prices_2.csv", PRICES + "\n" * 121)
