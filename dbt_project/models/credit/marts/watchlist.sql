-- A failing firm may stop filing, so figures up to a year old are kept rather than the firm lost from sight.
with judged as (
    select
        *,
        pd_1y >= {{ setting('watchlist.high_pd') }} as is_listed_for_level,
        pd_1y >= {{ setting('evaluation.warning_edp') }} as is_pd_high,
        edp_1y >= {{ setting('evaluation.warning_edp') }} as is_edp_high,
        coalesce(
            pd_1y >= {{ setting('watchlist.rise_factor') }} * pd_1y_before
            and pd_1y - pd_1y_before >= {{ setting('watchlist.min_rise') }},
            false
        ) as is_rising,
        coalesce(notch_gap >= {{ setting('watchlist.grade_gap') }}, false) as is_below_agency
    from {{ ref('int_firm_cautions') }}
    where is_current and not is_in_default and basis <> 'in_default' and date >= as_of_date - 365
)

select
    firm_id,
    cast(row_number() over (order by pd_1y desc, edp_1y desc, firm_id) as integer) as rank,
    date,
    pd_1y,
    concat_ws(
        '; ',
        if(
            is_listed_for_level,
            format('PD of {:.1f}% is at or above {:g}%', 100 * pd_1y, 100 * {{ setting('watchlist.high_pd') }}),
            null
        ),
        if(
            is_rising,
            format('PD rose from {:.1f}% to {:.1f}% in {} days', 100 * pd_1y_before, 100 * pd_1y, date - date_before),
            null
        ),
        if(
            is_below_agency,
            format(
                'Implied rating {} is {} notches below the {} from {}', implied_rating, notch_gap, agency_rating, agency
            ),
            null
        )
    ) as reasons,
    cautions,
    as_of_date,
    basis,
    edp_1y,
    date_before,
    edp_1y_before,
    implied_rating,
    agency,
    agency_rating,
    notch_gap,
    is_edp_high,
    is_pd_high,
    is_rising,
    is_below_agency,
    is_stale,
    is_illiquid,
    pd_grade,
    pd_1y_before,
    agency_rating_date
from judged
where is_listed_for_level or (pd_1y >= {{ setting('watchlist.min_pd') }} and (is_rising or is_below_agency))
order by rank
