import edp_warehouse
from tests.support.product import rows, value


def test_lehman_is_first_on_the_friday_before_it_failed(us_financials):
    listed = rows(edp_warehouse.connect(us_financials), "from marts.watchlist order by rank")
    firms = [firm["firm_id"] for firm in listed]

    assert (firms[0], listed[0]["rank"], listed[0]["date"].isoformat()) == ("LEH", 1, "2008-09-12")
    assert listed[0]["reasons"].startswith("PD of ")
    assert "; PD rose from " in listed[0]["reasons"]
    assert round(listed[0]["edp_1y"], 3) == 0.515
    assert "AIG" in firms
    assert not {"FNMA", "FMCC"} & set(firms)  # in default since the weekend before


def test_every_living_firm_over_the_warning_level_is_listed_in_order_of_risk(marts):
    over = """
        select list(firm_id) from marts.firm_latest where pd_1y >= 0.03 and not is_in_default
    """
    listed = rows(marts, "from marts.watchlist order by rank")
    pds = [firm["pd_1y"] for firm in listed]

    assert {firm["firm_id"] for firm in listed if firm["reasons"].startswith("PD of")} == set(
        value(marts, over)
    )
    assert [firm["rank"] for firm in listed] == list(range(1, len(listed) + 1))
    assert pds == sorted(pds, reverse=True)
    assert pds[-1] >= 0.01


def test_a_thinly_traded_firm_is_flagged_in_words(marts):
    flagged = marts.sql("select firm_id, cautions from marts.watchlist where is_illiquid").fetchall()

    assert ("SYN0056", "Thinly traded, which can understate the risk") in flagged


def test_the_gap_to_the_agency_is_in_notches_from_its_rating_in_force(marts):
    query = """
        select listed.notch_gap, pds.implied_notch - ratings.notch
        from marts.watchlist as listed
        join marts.firm_pd as pds using (firm_id, date)
        asof join marts.agency_ratings as ratings
            on (listed.firm_id = ratings.firm_id and listed.agency = ratings.agency and as_of_date >= ratings.date)
        where listed.agency_rating_date = ratings.date
    """
    gaps = marts.sql(query).fetchall()

    assert any(listed for listed, _ in gaps)
    assert all(listed == expected for listed, expected in gaps)
