"""Finding a text file's encoding, and giving the file as UTF-8.

Statistical detectors often fail on a table whose only non-ASCII text is a header or a name,
so this decides between the few encodings that we support by rule, and refuses the rest.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from edp_ingest.files.archives import Document
from edp_ingest.spec.errors import refusal

_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ADVICE = "Save it as UTF-8, or name its encoding in ingest.encoding."
_FULL_WIDTH = "\u2010-\u266f\u3000-\u30ff\u3200-\u33ff\u4e00-\u9fff\uff01-\uff5e\uffe0-\uffe5"
# An accented Latin letter and its neighbour can pass for one kanji, but then amid Latin letters.
_JAPANESE = re.compile(
    f"[{_FULL_WIDTH}]{{2,}}|[\uff61-\uff9f]{{3,}}|(?<![A-Za-z])[{_FULL_WIDTH}](?![A-Za-z])"
)


@dataclass(frozen=True)
class Text:
    path: Path
    """UTF-8, perhaps with a byte-order mark."""
    encoding: str
    lines: int
    ends_with_newline: bool


def as_utf8(document: Document, declared: str | None, scratch: Path) -> Text | None:
    """The document as UTF-8, or None if it is not text."""
    with document.path.open("rb") as file:
        start = file.read(4096)
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if encoding is None and b"\0" in start:
        encoding = _unmarked_utf16(start)
        if encoding is None:
            return None
    if encoding in (None, "utf-8"):
        if text := _survey(document.path, "UTF-8"):
            return text
        encoding = encoding or declared or _legacy_encoding(document)
    return _survey(_transcode(document, encoding or "utf-8", scratch), encoding or "utf-8")


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _survey(path: Path, encoding: str) -> Text | None:
    """Count the lines of a file, if it is valid UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    newlines, chunk = 0, b"\n"
    try:
        for chunk in _chunks(path):
            if decoder.getstate()[0] or not chunk.isascii():
                decoder.decode(chunk)
            newlines += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return None
    return Text(path, encoding, newlines + (not chunk.endswith(b"\n")), chunk.endswith((b"\n", b"\r")))


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 10 or min(even, odd) > max(even, odd) / 5:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _legacy_encoding(document: Document) -> str:
    sample, first_line = bytearray(), 0
    with document.path.open("rb") as file:
        for number, line in enumerate(iter(lambda: file.readline(_CHUNK_BYTES), b""), 1):
            if not line.isascii():
                first_line = first_line or number
                sample += line
                if len(sample) > _SAMPLE_BYTES:
                    break

    as_unicode = sample.decode("utf-8", "replace")
    if _non_ascii(as_unicode) > 3 * as_unicode.count("\ufffd"):
        return "utf-8"  # damaged or mixed, which decoding it will locate
    as_japanese = sample.decode("cp932", "replace")
    is_western = _decodes(sample, "cp1252") and not re.search(rb"[\x80-\x9f\xa1-\xff]{4}", sample)
    is_other_code_page = _decodes(sample, "euc_jp") and re.search(rb"[\xa1-\xfe]{4}", sample)
    # Small accented letters are the lead bytes of rare kanji, so those alone prove nothing.
    runs = [
        run
        for run in _JAPANESE.findall(as_japanese)
        if any(letter.encode("cp932")[0] < 0xE0 for letter in run)
    ]
    if 2 * sum(map(len, runs)) >= _non_ascii(as_japanese) and not is_other_code_page:
        return "cp932"
    if is_western:
        return "cp1252"
    raise refusal(document.name, first_line, f"it is not UTF-8, UTF-16, cp932 or cp1252. {_ADVICE}")


def _non_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _decodes(sample: bytearray, encoding: str) -> bool:
    try:
        sample.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _transcode(document: Document, encoding: str, scratch: Path) -> Path:
    decoder = codecs.getincrementaldecoder(encoding)()
    target, line = scratch / "text.utf8", 1
    with target.open("wb") as file:
        try:
            for chunk in _chunks(document.path):
                text = decoder.decode(chunk)
                line += text.count("\n")
                file.write(text.encode())
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].decode(encoding, "ignore").count("\n")
            raise refusal(document.name, line, f"it is not valid {encoding} here. {_ADVICE}") from None
    return target
