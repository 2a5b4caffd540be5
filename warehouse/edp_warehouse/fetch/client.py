"""Asking a web service politely, and again when it fails in passing.

No message made here holds an address or a header, since either may hold a key.
"""

import json
import os
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import quote_plus, urljoin, urlsplit

import requests
import tenacity

from edp_warehouse.fetch.errors import FetchError, MissingKeyError, PassingError, RefusedError, SourceError
from edp_warehouse.terminal import console
from edp_warehouse.version import __version__

Result = TypeVar("Result")

AGENT = f"edp-warehouse/{__version__}"
_ATTEMPTS = 5
_TIMEOUT_SECONDS = (15, 120)
_LONGEST_WAIT_SECONDS = 660  # the SEC blocks for ten minutes
_MOST_REDIRECTS = 3


def key_from(variable: str, where_to_get_one: str) -> str:
    key = os.environ.get(variable, "").strip()
    if not key:
        raise MissingKeyError(
            f"it needs a key in the environment variable {variable}. Get one at {where_to_get_one}"
        )
    if not (key.isascii() and key.isprintable()):
        raise SourceError(f"{variable} has characters that no key has. Copy it again from {where_to_get_one}")
    return key


def mirrored(url: str, mirror: str | None) -> str:
    return mirror.rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl() if mirror else url


def with_retries(source: str, attempt: Callable[[], Result], block_seconds: float = 0) -> Result:
    """Wait as long as the server asks. Otherwise the waits grow, and those of a rate limit outlast a minute.

    A source that blocks for `block_seconds` gets one more try, after that long with no request.
    """

    def error_of(state: tenacity.RetryCallState) -> Any:
        return state.outcome and state.outcome.exception()

    def seconds(state: tenacity.RetryCallState) -> float:
        error, failures = error_of(state), state.attempt_number
        usual = 4 ** (failures - 1) if error.is_rate_limit else 2 ** (failures - 2)
        if failures == _ATTEMPTS:
            return max(block_seconds, error.retry_after or 0)
        return usual if error.retry_after is None else error.retry_after

    def is_last(state: tenacity.RetryCallState) -> bool:
        may_be_blocked = block_seconds > 0 and error_of(state).is_rate_limit
        return state.attempt_number >= _ATTEMPTS + may_be_blocked

    return tenacity.Retrying(
        retry=tenacity.retry_if_exception(
            lambda error: (
                isinstance(error, PassingError) and (error.retry_after or 0) <= _LONGEST_WAIT_SECONDS
            )
        ),
        stop=is_last,
        wait=seconds,
        sleep=lambda wait: time.sleep(wait),
        before_sleep=lambda state: console.progress(
            f"{source}: {error_of(state)}; trying again in {seconds(state):.3g} s"
        ),
        reraise=True,
    )(attempt)


def as_json(body: bytes) -> dict[str, Any]:
    try:
        content = json.loads(body)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict):
        raise PassingError("its answer is cut short or is not JSON")
    return content


@dataclass
class Client:
    source: str
    mirror: str | None
    most_requests: int
    in_seconds: float
    headers: dict[str, str] = field(default_factory=dict)
    key: str = field(default="", repr=False)
    """To be blanked out of whatever the server says."""
    block_seconds: float = 0
    _session: requests.Session = field(default_factory=requests.Session, repr=False)
    _sent_at: deque[float] = field(default_factory=deque)

    def get(self, url: str, check: Callable[[bytes], Result], **query: str) -> Result:
        """What `check` makes of the body. It raises `PassingError` for one that is worth asking for again."""
        address = mirrored(url, self.mirror)
        return with_retries(self.source, lambda: check(self._body(address, query)), self.block_seconds)

    def failure(self, status: int, message: object, retry_after: float | None = None) -> FetchError:
        text = str(message or "")
        for spelling in (self.key, quote_plus(self.key)) if self.key else ():
            text = text.replace(spelling, "***")
        text = " ".join(text.split())[:300]
        if status == 429:
            return PassingError(
                "it limits the rate of requests (429)", is_rate_limit=True, retry_after=retry_after
            )
        if status >= 500 or status == 408:
            return PassingError(f"its server failed ({status})", retry_after=retry_after)
        return RefusedError(status, text)

    def _body(self, url: str, query: dict[str, str]) -> bytes:
        for _ in range(_MOST_REDIRECTS + 1):
            response = self._send(url, query)
            if not response.is_redirect:
                break
            target = urljoin(url, response.headers["Location"])
            if urlsplit(target)[:2] != urlsplit(url)[:2]:
                raise FetchError(
                    "it points to another host, which is not followed. It may be under maintenance"
                )
            url, query = target, {}
        if response.status_code < 300:
            return response.content
        try:
            message = as_json(response.content).get("message")
        except PassingError:
            message = response.reason
        raise self.failure(response.status_code, message, _retry_after(response))

    def _send(self, url: str, query: dict[str, str]) -> requests.Response:
        if len(self._sent_at) >= self.most_requests:
            time.sleep(max(0, self._sent_at.popleft() + self.in_seconds - time.monotonic()))
        headers = {"User-Agent": AGENT} | self.headers
        try:
            return self._session.get(
                url, params=query, headers=headers, timeout=_TIMEOUT_SECONDS, allow_redirects=False
            )
        except requests.exceptions.SSLError:
            cause = "its certificate cannot be verified. Behind a firm's proxy, set REQUESTS_CA_BUNDLE"
            raise SourceError(cause) from None
        except requests.RequestException as error:
            raise PassingError(f"the connection failed ({type(error).__name__})") from None
        finally:
            self._sent_at.append(time.monotonic())


def _retry_after(response: requests.Response) -> float | None:
    stated = response.headers.get("Retry-After", "").strip()
    if stated.isdecimal():
        return float(stated)
    try:
        return max(0, parsedate_to_datetime(stated).timestamp() - time.time())
    except ValueError:
        return None
