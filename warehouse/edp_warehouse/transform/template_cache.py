"""The project's Jinja, compiled once and kept in the user's cache folder. dbt would compile it in every run."""

from contextlib import suppress
from importlib.metadata import version
from types import CodeType

from jinja2 import Environment, FileSystemBytecodeCache
from jinja2.bccache import Bucket
from platformdirs import user_cache_path


class TemplateCache:
    """A template is found by its whole text, so a changed one is never taken for the old."""

    def __init__(self, *, may_add: bool) -> None:
        compilers = f"{version('jinja2')}-{version('dbt-common')}"
        self._folder = user_cache_path("edp-warehouse", appauthor=False) / "templates" / compilers
        self._files = FileSystemBytecodeCache(str(self._folder))
        self._may_add = may_add

    def compile(self, environment: Environment, source: str) -> CodeType:
        key = self._files.get_cache_key(type(environment).__name__, source)
        bucket = Bucket(environment, key, checksum=key)
        with suppress(Exception):  # whatever is wrong with a kept file, the template still compiles
            self._files.load_bytecode(bucket)
        if bucket.code is None:
            bucket.code = Environment.compile(environment, source)
            if self._may_add:
                with suppress(OSError):
                    self._folder.mkdir(parents=True, exist_ok=True)
                    self._files.dump_bytecode(bucket)
        return bucket.code
