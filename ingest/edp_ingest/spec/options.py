"""The `[ingest]` table of edp.toml."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from edp_ingest.spec.tables import TABLES


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
        codec = codecs.lookup(name).name
    except LookupError:
        raise ValueError(f"{name!r} is not an encoding; try utf-8, utf-16, cp932 or cp1252") from None
    # What Windows calls Shift_JIS has characters that the strict codec refuses.
    return "cp932" if codec == "shift_jis" else codec


Encoding = Annotated[str, AfterValidator(_known_encoding)]
Scale = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class ReadingOptions(BaseModel):
    """What settles an ambiguous file. Set for all files in `[ingest]`, or for some in `[[ingest.files]]`."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    encoding: Encoding | None = Field(
        default=None,
        description="Encoding of text files that are not Unicode, such as cp932. Detected when unset.",
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="How to read a date like 01/02/2024 where the file does not show the order."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None,
        description="The decimal mark, for a file whose numbers (1,234 or 1.234) do not show it.",
    )
    rate_unit: Literal["percent", "fraction", "bp"] | None = Field(
        default=None, description="Unit of yields, spreads and other rates whose header names none."
    )
    fiscal_year_end: int | None = Field(
        default=None,
        ge=1,
        le=12,
        description="The month in which years end, for periods such as Q4 2022 or 2022.",
    )
    duplicates: Literal["refuse", "first", "last"] = Field(
        default="refuse", description="What to do when one file has two different rows under one key."
    )
    missing_rows: Literal["keep", "remove"] = Field(
        default="keep", description="What to do with rows that a file had when last loaded and now lacks."
    )


class FileMapping(ReadingOptions):
    """How to read the files that match a pattern."""

    pattern: str = Field(
        description="A file name, a folder or the end of a path, in any case, inside a zip too. Wildcards: * and ?."
    )
    sheet: str | None = Field(default=None, description="Apply to this sheet only. It may be a hidden one.")
    having: list[str] = Field(
        default=[], description="Apply only to files or sheets that have all these headers."
    )
    skip: bool = Field(default=False, description="Leave these files out.")
    table: str | None = Field(
        default=None,
        description="The input table. Needed for columns, scale, absolute, wide and any constant but firm_id.",
    )
    columns: dict[str, str] = Field(
        default={}, description="Our column = the file's header. Others are still found by their usual names."
    )
    scale: dict[str, Scale] = Field(
        default={}, description="Our column = what to multiply by. It replaces any unit that the file names."
    )
    constants: dict[str, str] = Field(default={}, description="Our column = its value on every row.")
    where: dict[str, str | list[str]] = Field(
        default={}, description="The file's header = the value, or values, of the rows to load."
    )
    absolute: list[str] = Field(
        default=[], description="Our columns whose sign is a flag to drop, as in CRSP prices."
    )
    missing: list[str] = Field(
        default=[], description="More spellings of a missing number or date, such as -99."
    )
    wide: str | None = Field(
        default=None, description="Our column that fills a table with a column per firm, tenor or date."
    )
    split_adjusted: bool | None = Field(
        default=None,
        description="Whether the closes are already adjusted for splits. By default, as the layout suggests.",
    )
    minor_units: bool | None = Field(
        default=None,
        description="Whether prices are in pence, cents or agorot. By default, as a vendor's ticker suggests.",
    )
    adjustment_factor: str | None = Field(
        default=None,
        description="The file's header of a cumulative factor: adj_close is close divided by it.",
    )
    firm_from_name: bool = Field(
        default=False,
        description="Take the whole name of the sheet or file as the firm's id, whatever it is.",
    )
    id_prefix: str = Field(
        default="", description="Put before each firm id, to keep two numbering schemes apart."
    )
    id_width: int = Field(
        default=0, ge=0, le=32, description="Pad all-digit firm ids with zeros to this width."
    )
    separator: str | None = Field(
        default=None, min_length=1, max_length=1, description="The field separator. Detected when unset."
    )

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        named = [*self.columns, *self.scale, *self.constants, *self.absolute, *filter(None, [self.wide])]
        if self.table is None:
            if set(named) - {"firm_id"} or self.columns:
                raise ValueError("name the `table` that these columns belong to")
            return self
        if self.table not in TABLES:
            raise ValueError(f"{self.table!r} is not an input table; they are {', '.join(TABLES)}")
        table = TABLES[self.table]
        for column in named:
            if column not in table.readable:
                known = ", ".join(table.readable)
                raise ValueError(f"{table.name} has no column {column!r}; it has {known}")
        for column in (*self.scale, *self.absolute):
            if not table.readable[column].is_number:
                raise ValueError(f"{column} is not a number, so it has no scale or sign")
        return self


class IngestOptions(ReadingOptions):
    """How files are read."""

    files: list[FileMapping] = Field(
        default=[],
        description="Mappings; see docs/mappings.md. Each may also set the keys from encoding to missing_rows.",
    )
    max_file_mb: int = Field(default=20_000, gt=0, description="Largest file to read, in megabytes.")
    max_unpacked_mb: int = Field(
        default=20_000, gt=0, description="Most that one archive may unpack to, in megabytes."
    )
    max_in_memory_mb: int = Field(
        default=2_000,
        gt=0,
        description="Largest unpacked workbook or JSON file, in megabytes; these are read whole.",
    )
    max_unpack_ratio: int = Field(
        default=100,
        gt=0,
        description="Most times its own size that an archive may unpack to, beyond 20 MB, or any 32 MB of it.",
    )
    max_columns: int = Field(default=20_000, gt=0, description="Most columns that a table may have.")
    max_nesting: int = Field(default=3, gt=0, description="How deep archives may lie inside archives.")
