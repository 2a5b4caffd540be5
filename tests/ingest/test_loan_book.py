"""The tables of a loan book: exposures, overrides, exchange rates and cures."""

from edp_ingest.spec.templates import write_templates


def test_exposures_with_bad_values_are_stored_for_the_build_to_judge(desk):
    desk.add(
        "exposures.csv",
        "exposure_id,date,firm_id,amount,lgd_pct,maturity_date,currency,portfolio\n"
        "001,2024-03-31,A,-5,140,2020-01-31,jpy,Osaka\n002,2024-03-31,,,,,,\n",
    )
    assert desk.rows("select exposure_id, firm_id, amount, lgd_pct, currency from raw.exposures") == [
        ("001", "A", -5, 140, "JPY"),
        ("002", None, None, None, None),
    ]


def test_each_table_is_known_by_its_header(desk):
    desk.write("a.csv", "貸出番号,基準日,証券コード,貸出残高(百万円),LGD(%)\nL1,2024/3/31,7203,12,45\n")
    desk.write(
        "b.csv", "firm_id,date,pd_pct,reason,expires_on\nA,2024-01-04,2.5,Parent's support,2024-12-31\n"
    )
    desk.write("c.csv", 'currency,date,per_usd\nkrw,2024-01-04,"1,310"\n')
    desk.write("d.csv", "firm_id,default_date,cured_on\nA,2020-01-06,2021-02-01\n")
    desk.load()
    assert desk.rows("select firm_id, amount, lgd_pct, currency from raw.exposures") == [
        ("7203", 12e6, 45, "JPY")
    ]
    assert desk.rows("select pd_pct, reason, expires_on from raw.overrides") == [
        (2.5, "Parent's support", "2024-12-31")
    ]
    assert desk.rows("select currency, per_usd from raw.fx_rates") == [("KRW", 1310)]
    assert desk.rows("select date, cured_on from raw.defaults") == [("2020-01-06", "2021-02-01")]


def test_a_split_changes_the_share_count_unless_it_is_marked(desk):
    desk.add("splits.csv", "firm_id,date,ratio,is_price_only\nA,2024-01-04,2,\nB,2024-01-04,1.3,Yes\n")
    assert desk.rows("select firm_id, is_price_only from raw.splits") == [("A", False), ("B", True)]
    assert "not true or false" in desk.refusal(
        "splits.csv", "firm_id,date,ratio,is_price_only\nA,2024-01-04,2,x\n"
    )


def test_a_lender_declares_its_own_scale(desk):
    desk.add("grades.csv", "agency,rating,rank,is_default\nbank,1A,1,\nbank,破綻先,9,yes\n")
    assert desk.rows("select rating, rank, is_default from raw.rating_scales") == [
        ("1A", 1, False),
        ("破綻先", 9, True),
    ]


def test_the_templates_include_them_and_load(desk):
    assert {"exposures", "overrides", "fx_rates"} <= {path.stem for path in write_templates(desk.folder)}
    assert desk.load().warnings() == []


def test_a_row_without_an_id_or_a_date_keeps_its_money_in_its_finding(desk):
    desk.add(
        "exposures.csv",
        "exposure_id,date,firm_id,amount,currency\nL1,2024-03-31,A,5,JPY\n,2024-03-31,A,7,USD\nL3,,B,9,JPY\n",
    )
    found = """
        select line, date, "values" ->> 'amount', "values" ->> 'currency' from raw.findings
        where code = 'missing_key.exposure'
    """
    assert desk.rows(found) == [(3, "2024-03-31", "7.0", "USD"), (4, "2024-03-31", "9.0", "JPY")]
