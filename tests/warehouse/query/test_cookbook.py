import pytest

from tests.support.docs import sql_blocks
from tests.support.product import rows

QUERIES = sql_blocks("sql.md")


def test_the_what_if_starts_from_the_published_edp_and_raises_it(marts):
    [query] = [query for query in QUERIES if "edp_stressed" in query]
    latest = "from firm_edp join build_info on date = as_of_date where model = 'merton' and status = 'ok'"
    compared = rows(marts, f"from ({query}) join ({latest}) using (firm_id)")
    assert len(compared) > 10
    for row in compared:
        assert row["edp_today"] == pytest.approx(row["edp"], rel=1e-6, abs=0)
        assert row["edp_stressed"] > row["edp"]
