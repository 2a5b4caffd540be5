"""Telling formats apart by content, and unpacking gz and zip within limits."""

import gzip
import lzma
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from edp_ingest.files.discovery import is_passed_over, name_order
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.options import IngestOptions

_ANY_RATIO_UP_TO_BYTES = 20 * 10**6
_CHUNK_BYTES, _STRETCH_BYTES = 1 << 22, 1 << 25
_MOST_MEMBERS = 100_000
_UTF8_NAME_FLAG = 0x800
_TEXT_SUFFIXES = ("", ".csv", ".tsv", ".txt", ".tab", ".dat", ".psv", ".json", ".jsonl", ".ndjson")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


class Format(Enum):
    GZIP = auto()
    ZIP = auto()
    WORKBOOK = auto()
    PARQUET = auto()
    XBRL = auto()
    TEXT = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Document:
    """A file, or a member of an archive that has been copied out."""

    path: Path
    name: str
    """What people see."""
    location: str
    """The path that mapping patterns match, going on inside archives."""
    file_name: str

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.file_name).suffix.lower()

    @property
    def stem(self) -> str:
        return unicodedata.normalize("NFKC", PurePosixPath(self.file_name).stem)

    def check_fits_in_memory(self, size: int, options: IngestOptions) -> None:
        if size > options.max_in_memory_mb * 10**6:
            cause = (
                f"it holds more than {options.max_in_memory_mb:,} MB, and files of its kind are read whole. "
                "Save it as CSV or Parquet, or raise ingest.max_in_memory_mb."
            )
            raise refusal(self.name, None, cause)


def format_of(document: Document) -> Format:
    with document.path.open("rb") as file:
        start = file.read(8)
    suffix = document.suffix
    if start.startswith(b"\x1f\x8b"):
        return Format.GZIP
    if start.startswith(b"PAR1"):
        return Format.PARQUET
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return (
            Format.WORKBOOK
            if suffix in _TEXT_SUFFIXES or ".xls" in document.file_name.lower()
            else Format.OTHER
        )
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if suffix in (".docx", ".pptx", ".odt", ".odp", ".jar", ".whl", ".npz"):
            return Format.OTHER
        return Format.WORKBOOK if suffix in _WORKBOOK_SUFFIXES or _is_workbook(document.path) else Format.ZIP
    if suffix in (".zip", ".parquet", ".xlsx", ".xlsm", ".xlsb"):
        cause = f"it is not a {suffix[1:]} file, despite its name. It may be empty or damaged; get it again."
        raise refusal(document.name, None, cause)
    if suffix == ".xbrl":
        return Format.XBRL
    # Some systems export text as .xls, and some browsers unpack a .gz without renaming it.
    return Format.TEXT if suffix in (*_TEXT_SUFFIXES, ".xls", ".gz") else Format.OTHER


def _is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except zipfile.BadZipFile:
        return False


class Unpacker:
    """Copies out the members of one file on disk, and of archives inside it, against one allowance."""

    def __init__(self, outermost: Document, scratch: Path, options: IngestOptions) -> None:
        self._scratch, self._options = scratch, options
        self._packed_bytes = outermost.path.stat().st_size
        self._unpacked_bytes = self._members = 0
        self._dense_bytes = 0
        """Unpacked from stretches that exceed the ratio, which no padding elsewhere makes up for."""

    def members(self, archive: Document, kind: Format, depth: int) -> Iterator[Document]:
        if depth >= self._options.max_nesting:
            cause = f"archives lie more than {depth} deep. Unpack it first, or raise ingest.max_nesting."
            raise refusal(archive.name, None, cause)
        try:
            yield from self._gunzip(archive) if kind is Format.GZIP else self._unzip(archive)
        except _DAMAGE as error:
            raise refusal(archive.name, None, f"it cannot be unpacked ({error}). Get it again.") from error

    def _gunzip(self, archive: Document) -> Iterator[Document]:
        inner = archive.file_name[:-3] if archive.suffix == ".gz" else archive.file_name
        with archive.path.open("rb") as packed, gzip.open(packed) as stream:
            path = self._copy(archive, stream, packed)
        yield Document(path, archive.name, archive.location, inner)
        path.unlink()

    def _unzip(self, archive: Document) -> Iterator[Document]:
        with archive.path.open("rb") as packed, zipfile.ZipFile(packed) as opened:
            entries = [(_member_name(entry), entry) for entry in opened.infolist() if not entry.is_dir()]
            self._members += len(entries)
            if self._members > _MOST_MEMBERS:
                raise refusal(archive.name, None, f"it has over {_MOST_MEMBERS:,} members. Unpack it first.")
            self._check_size(archive, self._unpacked_bytes + sum(entry.file_size for _, entry in entries))
            for name, entry in sorted(entries, key=lambda pair: name_order(pair[0])):
                inside = PurePosixPath(name)
                if any(is_passed_over(part) for part in inside.parts if part != ".."):
                    continue
                if entry.flag_bits & 1:
                    raise refusal(archive.name, None, "it needs a password. Unpack it first.")
                with opened.open(entry) as stream:
                    path = self._copy(archive, stream, packed)
                yield Document(path, f"{archive.name}/{name}", f"{archive.location}/{name}", inside.name)
                path.unlink()

    def _copy(self, archive: Document, stream: IO[bytes] | BufferedIOBase, packed: IO[bytes]) -> Path:
        # Never under the member's own name, which could point anywhere.
        with tempfile.NamedTemporaryFile(dir=self._scratch, delete=False) as copy:
            start, since = packed.tell(), 0
            while chunk := stream.read(_CHUNK_BYTES):
                self._unpacked_bytes += len(chunk)
                since += len(chunk)
                # Judged over a long stretch, because the packed side is read ahead in blocks of its own.
                if since >= _STRETCH_BYTES:
                    is_dense = since > self._options.max_unpack_ratio * (packed.tell() - start)
                    self._dense_bytes += since if is_dense else 0
                    start, since = packed.tell(), 0
                self._check_size(archive, self._unpacked_bytes)
                copy.write(chunk)
        return Path(copy.name)

    def _check_size(self, archive: Document, size: int) -> None:
        options = self._options
        if size > options.max_unpacked_mb * 10**6:
            limit, setting = f"{options.max_unpacked_mb:,} MB", "max_unpacked_mb"
        elif self._dense_bytes > _ANY_RATIO_UP_TO_BYTES or size > max(
            _ANY_RATIO_UP_TO_BYTES, options.max_unpack_ratio * self._packed_bytes
        ):
            limit, setting = f"{options.max_unpack_ratio:,} times its size", "max_unpack_ratio"
        else:
            return
        raise refusal(
            archive.name, None, f"it unpacks to more than {limit}. If that is right, raise ingest.{setting}."
        )


def _member_name(entry: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 names and Japanese Windows cp932 ones, both without saying so."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME_FLAG:
        for encoding in ("utf-8", "cp932"):
            try:
                name = entry.orig_filename.encode("cp437").decode(encoding)
                break
            except UnicodeError:
                continue
    return name.replace("\\", "/")
