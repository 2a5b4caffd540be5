"""A server on loopback that answers for every source with made-up firms, and fails when told to."""

import io
import json
import math
import zipfile
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.ingest.filings import companyfacts, edinet

JQUANTS_KEY, EDINET_KEY, CONTACT = "jq-secret-1", "ed/secret+2", "desk@example.com"
TODAY = date.today()
FIRST_DAY, PERIOD_END, FILED = (TODAY - timedelta(back) for back in (200, 100, 20))
TOKYO, NEW_YORK = ("1234", "567A"), {"ACME": 42, "B-B": 43}
PAGE_ROWS = 60
NOT_FOUND = {"metadata": {"status": "404", "message": "Not Found"}}


def close(day):
    return round(100 + 4 * math.sin(day.toordinal() ** 2), 2)


def report_zip(code, period_end=PERIOD_END, filed=FILED):
    facts = [
        ("Liabilities", 2e6),
        ("CurrentLiabilities", 8e5),
        ("ShortTermLoansPayable", 3e5),
        ("Assets", 3e6),
    ]
    issued = "NumberOfIssuedSharesAsOfFiscalYearEndIssuedSharesTotalNumberOfSharesEtc"
    cover = {"CurrentPeriodEndDateDEI": period_end, "FilingDateCoverPage": filed}
    cover |= {"SecurityCodeDEI": f"{code}0", "EDINETCodeDEI": f"E{code}"}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        report = edinet(*facts, (issued, 5000, "FilingDateInstant"), **cover)
        archive.writestr("XBRL_TO_CSV/jpcrp030000-asr.csv", report)
    return packed.getvalue()


class Mirror(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        """The path, query and headers of each."""
        self.faults = {}
        """By a part of the address: what to do to its next requests. A status, "cut" or a body."""
        self.last_day = TODAY - timedelta(8)
        self.says_when_to_retry = True
        self.plan = None
        self.splits = {}
        self.closes = {}
        """By day, in the place of the usual one. None is a close that is not yet known."""
        self.tickers = dict(NEW_YORK)
        self.quoted = {*NEW_YORK, "1234.T"}
        self.market_caps = {}
        self.sec_filings = [(PERIOD_END, FILED)]
        self.sec_facts = {}
        """By CIK, in the place of the usual ones."""
        self.edinet_lists = {}
        """By day, beside the usual filings. None is a list that does not exist."""
        self.edinet_documents = {}

    def asked(self, part):
        return [query for path, query, _ in self.requests if part in path]

    def days(self, start="", end=None):
        days = (FIRST_DAY + timedelta(step) for step in range(((end or self.last_day) - FIRST_DAY).days + 1))
        return [day for day in days if day.weekday() < 5 and day.isoformat() >= start]

    def answer(self, path, query, headers):
        if path.startswith("/v2/"):
            return self._jquants(path, query) if headers["x-api-key"] == JQUANTS_KEY else _wrong_key(headers)
        if path.startswith("/api/v2/"):
            return 200, self._edinet(path, query)
        if "CIK" in path or "tickers" in path:
            return (
                self._sec(path) if CONTACT in headers["User-Agent"] else (403, "<html>Undeclared tool</html>")
            )
        if path.startswith("/chart/"):
            return 200, self._yahoo(path.removeprefix("/chart/"), query["start"])
        if path.startswith("/quote/"):
            return 200, {"marketCap": self.market_caps.get(path.removeprefix("/quote/"))}
        if "treasury" in path:
            days = [
                day
                for day in self.days(end=TODAY + timedelta(3))
                if str(day.year) == query["field_tdr_date_value"]
            ]
            rows = "".join(f"{day:%m/%d/%Y}{',4.5' * 8}\n" for day in reversed(days))
            return 200, rows and f"Date,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n{rows}"
        days = [day for day in self.days() if (day < TODAY.replace(day=1)) == path.endswith("_all.csv")]
        rows = "".join(f"R{day.year - 2018}.{day.month}.{day.day},0.5,1.5\n" for day in days)
        return 200, f"国債金利情報,,(単位 : %)\n基準日,1年,10年\n{rows}".encode("cp932")

    def _jquants(self, path, query):
        start, end = query.get("from", ""), query.get("to", "9")
        if self.plan and start and not self.plan[0] <= start <= self.plan[1]:
            return 400, {
                "message": "Your subscription covers the following dates: {} ~ {}.".format(*self.plan)
            }
        if query["code"] not in TOKYO:
            return 200, {"data": []}
        code = {"Code": query["code"] + "0"}
        if path.endswith("master"):
            return 200, {
                "data": [code | {"Date": str(TODAY), "CoName": "架空", "CoNameEn": "Made up", "S33": "3650"}]
            }
        if path.endswith("summary"):
            figures = {"TA": "3000000", "Eq": "1000000", "ShOutFY": "5000", "CurPerType": "FY", "NP": "9000"}
            return 200, {
                "data": [
                    code | figures | {"DiscDate": str(FILED - timedelta(30)), "CurPerEn": str(PERIOD_END)}
                ]
            }
        rows = [
            code
            | {"Date": str(day), "C": self.closes.get(day, close(day)), "Vo": 9}
            | {"AdjFactor": 1 / self.splits.get(day, 1)}
            for day in self.days(start or (self.plan[0] if self.plan else ""))
            if str(day) <= end
        ]
        first = int(query.get("pagination_key", 0))
        more = {"pagination_key": str(first + PAGE_ROWS)} if len(rows) > first + PAGE_ROWS else {}
        return 200, {"data": rows[first : first + PAGE_ROWS]} | more

    def _edinet(self, path, query):
        if query.get("Subscription-Key") != EDINET_KEY:
            return {
                "StatusCode": 401,
                "message": f"Invalid subscription key {query.get('Subscription-Key')}.",
            }
        if path.endswith("documents.json"):
            report = {"docTypeCode": "120", "csvFlag": "1", "xbrlFlag": "1", "withdrawalStatus": "0"}
            filed = [report | {"secCode": f"{code}0", "docID": f"S{code}"} for code in (*TOKYO, "9999")]
            filed += [
                report | {"secCode": "12340", "docID": "SOTHER", "docTypeCode": "180"},
                {"secCode": None},
            ]
            day = date.fromisoformat(query["date"])
            more = self.edinet_lists.get(day, [])
            if more is None:
                return NOT_FOUND
            return {"metadata": {"status": "200"}, "results": filed * (day == FILED) + more}
        if (document := path.rpartition("/")[2]) in self.edinet_documents:
            return self.edinet_documents[document]
        return report_zip(path[-4:])

    def _sec(self, path):
        if "tickers" in path:
            return 200, {ticker: {"cik_str": cik, "ticker": ticker} for ticker, cik in self.tickers.items()}
        if "submissions" in path:
            numbers = ["insider", *(str(filed) for _, filed in reversed(self.sec_filings))]
            forms = ["4", *["10-K"] * len(self.sec_filings)]
            return 200, {"filings": {"recent": {"accessionNumber": numbers, "form": forms}}}
        if (cik := int(path[-15:-5])) in self.sec_facts:
            return 200, self.sec_facts[cik]
        figures = {"Liabilities": 2e6, "Assets": 3e6, "CommonStockSharesOutstanding": 5000}
        facts = [
            (name, str(end), str(filed), value)
            for end, filed in self.sec_filings
            for name, value in figures.items()
        ]
        return 200, companyfacts(*facts, cik=cik)

    def _yahoo(self, symbol, start):
        lines = ["Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits"]
        for day in self.days(start) if symbol in self.quoted else ():
            later = math.prod(ratio for ex_date, ratio in self.splits.items() if ex_date > day)
            price = traded / later if (traded := self.closes.get(day, close(day))) else ""
            lines.append(f"{day},1.0,1.0,1.0,{price},{price},9,0.0,{self.splits.get(day, 0.0)}")
        return "\n".join(lines)


def _wrong_key(headers):
    return 403, {"message": f"The incoming api key {headers['x-api-key']} is invalid or expired."}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        request = address.path, dict(parse_qsl(address.query)), self.headers
        self.server.requests.append(request)
        status, body = self.server.answer(*request)
        fault = next(
            (due.pop(0) for part, due in self.server.faults.items() if part in self.path and due), None
        )
        if isinstance(fault, int):
            status, body = fault, {"message": "No."}
        elif fault not in (None, "cut"):
            body = fault
        body = json.dumps(body) if isinstance(body, dict) else body
        body = body.encode() if isinstance(body, str) else body
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if status == 429 and self.server.says_when_to_retry:
            self.send_header("Retry-After", "1")
        if status == 302:
            self.send_header("Location", "http://localhost:9/elsewhere")
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *_):
        pass
