"""Which of the SEC's filers each ticker stands for. Either may change while the other stays."""

from edp_warehouse.fetch.downloads import Downloads
from edp_warehouse.fetch.errors import SecondClassError, UnknownFirmError
from edp_warehouse.terminal import console

Listed = dict[str, str]
"""The SEC's list of today: the filer of each ticker."""


def facts_file(filer: str) -> str:
    return f"sec/{filer}.json"


def other_ticker(firm: str, filer: str, listed: Listed) -> str | None:
    """One of the filer's that is no class or preferred share of `firm`."""
    return next(
        (ticker for ticker, its in listed.items() if its == filer and ticker.partition("-")[0] != firm), None
    )


class Filers:
    def __init__(self, downloads: Downloads) -> None:
        self._downloads, self._followed = downloads, downloads.recall("firms")
        self.current: dict[str, str] = downloads.recall("sec")
        """By ticker."""
        self._predecessors: dict[str, str] = downloads.recall("sec_predecessors")
        """The ticker of each filer that a new one has succeeded."""

    def all_of(self, firm: str) -> list[str]:
        return [*(filer for filer, its in self._predecessors.items() if its == firm), self.current[firm]]

    def look_up(self, firm: str, listed: Listed) -> str:
        filer = listed.get(firm) or self.current.get(firm)  # a delisted firm may go on filing
        if filer is None:
            raise UnknownFirmError("its list has no such ticker")
        holder = self._holder(filer)
        if holder and holder != firm and holder in self._followed and listed.get(holder) == filer:
            raise SecondClassError(
                f"it is another class of the shares of {holder}, which has the statements, so it is not followed"
            )
        return filer

    def assign(self, firm: str, filer: str, listed: Listed) -> None:
        """Give the filer's statements to the firm, by way of a table of aliases."""
        before, holder = self.current.get(firm), self._holder(filer)
        if holder and holder != firm:
            console.warn(
                f"The statements of {holder} pass to {firm}, which has the same filer. "
                f"If your own files name {holder}, make it an alias of {firm}."
            )
            self._predecessors |= dict.fromkeys(self.all_of(holder), firm)
            del self.current[holder]
        if before and before != filer:
            if other := other_ticker(firm, before, listed):
                console.warn(
                    f"{firm} is now another firm. The statements of the earlier one, {other}, are taken out."
                )
                for earlier in self.all_of(firm):
                    self._predecessors.pop(earlier, None)
                    self._downloads.discard(facts_file(earlier))
            else:
                console.warn(
                    f"{firm} has a new filer, {filer}. The statements of {before} stay as its history."
                )
                self._predecessors[before] = firm
        self.current[firm] = filer
        self._predecessors.pop(filer, None)
        rows = sorted((its, ticker) for ticker in self.current for its in self.all_of(ticker))
        aliases = "".join(f"{its},{ticker}\n" for its, ticker in rows)
        self._downloads.save("sec/aliases.csv", f"alias,firm_id\n{aliases}".encode())

    def _holder(self, filer: str) -> str | None:
        return next((ticker for ticker, its in self.current.items() if its == filer), None)
