"""What words in labels and cells suggest. The words are in wording.toml."""

import re
import tomllib
from functools import lru_cache
from importlib.resources import files

from edp_ingest.parsing.text import fold, tidy

WORDING = tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


def vocabulary(name: str) -> dict[str, str]:
    """What each folded word of a table of cell values stands for."""
    return {
        fold(word) or word: meaning for meaning, words in WORDING[name].items() for word in (meaning, *words)
    }


def says(label: str, what: str) -> bool:
    return re.search(WORDING["words"][what], _spaced(label)) is not None


def is_like(label: str, column: str) -> bool:
    like = WORDING["hints"].get(column, {}).get("like")
    return bool(like and re.search(like, _spaced(label))) and not is_unlike(label, column)


def is_unlike(label: str, column: str) -> bool:
    unlike = WORDING["hints"].get(column, {}).get("unlike")
    return bool(unlike and re.search(unlike, _spaced(label)))


@lru_cache(maxsize=8192)
def _spaced(label: str) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_.|()\[\]【】]", " ", tidy(label)).casefold().split()
    return re.sub(r"(?<=[^\x00-\u2e7f]) (?=[^\x00-\u2e7f])", "", " ".join(words))
