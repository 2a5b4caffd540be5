"""How far a failed download reaches."""

from edp_warehouse.errors import EdpError


class FetchError(EdpError):
    """One firm or file failed, and the others go on."""


class UnknownFirmError(FetchError):
    """The source has no such firm."""


class SecondClassError(FetchError):
    """The ticker is another class of the shares of a firm that is followed."""


class RefusedError(FetchError):
    """The server answered that the request is wrong, so asking again would not help."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(f"it answered {status}" + (f" ({message})" if message else ""))
        self.status = status


class PassingError(FetchError):
    """The server or the line failed, and may not next time."""

    def __init__(
        self, message: str, *, is_rate_limit: bool = False, retry_after: float | None = None
    ) -> None:
        super().__init__(message)
        self.is_rate_limit, self.retry_after = is_rate_limit, retry_after


class SourceError(EdpError):
    """The source can serve no firm, as with a wrong key. The other sources go on."""


class MissingKeyError(SourceError):
    """The source was never set up."""
