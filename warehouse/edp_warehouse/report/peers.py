"""A firm beside its peers: those that the user names, or else the others in its industry."""

# A median of fewer says more about one of them than about the group.
FEWEST_PEERS = 3
_NEAREST_SHOWN = 8
_MEASURES = ("final_pd_1y", "price_change", "volatility", "to_market_cap", "to_assets", "earnings", "cash")

_MEASURED = """
    with ratios as (
        select firm_id,
            max(figure) filter (driver = 'share_price') as price_change,
            max(figure) filter (driver = 'volatility') as volatility,
            max(figure) filter (driver = 'liabilities') as leverage,
            max(figure) filter (driver = 'earnings') as earnings,
            max(figure) filter (driver = 'cash') as cash
        from marts.pd_factors
        group by firm_id
    )
    select
        firm_id, name, industry, is_active, final_pd_1y, final_grade, pd_1y, footing, implied_rating,
        price_change, volatility, earnings, cash,
        if(basis = 'accounts', null, leverage) as to_market_cap,
        if(basis = 'accounts', leverage, total_liabilities / if(total_assets > 0, total_assets, null)) as to_assets
    from latest_firms
    left join ratios using (firm_id)
"""


def peers_query(*, is_named: bool) -> str:
    """For each of `page_firms`: its own row, its peers' nearest in PD, and the median of them all."""
    is_peer = (
        "list_contains($peers, peer.firm_id)"
        if is_named
        else "own.industry = peer.industry and peer.is_active and peer.final_pd_1y is not null"
    )
    medians = (f"if(count({name}) >= {FEWEST_PEERS}, median({name}), null) as {name}" for name in _MEASURES)
    return f"""
        with measured as materialized ({_MEASURED}),
        own as (from measured semi join page_firms using (firm_id)),
        pairs as materialized (
            select own.firm_id, own.final_pd_1y as own_pd, peer.firm_id as peer_id,
                {", ".join(f"peer.{name}" for name in _MEASURES)}
            from own inner join measured as peer on own.firm_id <> peer.firm_id and {is_peer}
        ),
        listed as (
            select firm_id, peer_id, 'peer' as role from pairs
            qualify {is_named} or {_NEAREST_SHOWN} >= row_number() over (
                partition by firm_id order by abs(ln(final_pd_1y + 1e-9) - ln(own_pd + 1e-9)), peer_id
            )
            union all
            select firm_id, firm_id, 'own' from own
        )
        from (
            select listed.*, measured.* exclude (firm_id, industry, is_active)
            from listed inner join measured on listed.peer_id = measured.firm_id
            union all by name
            select firm_id, 'median' as role, count(*) as n_peers,
                count(*) filter (pairs.final_pd_1y > own_pd) as n_riskier,
                {", ".join(medians)}
            from pairs
            group by firm_id
        )
        order by firm_id, final_pd_1y desc nulls last, peer_id
    """
