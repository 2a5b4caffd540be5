with firms as (
    select * from {{ ref('int_firm_cautions') }}
    where not is_in_default and final_pd_1y is not null
),

-- As for pd_1y: the last one at least watchlist.rise_days old, else the first since.
earlier_spreads as (
    select
        firms.firm_id,
        coalesce(
            arg_max(panel.bond_spread, panel.date) filter (
                where panel.date <= firms.last_date - {{ setting('watchlist.rise_days') }}
            ),
            arg_min(panel.bond_spread, panel.date)
        ) as spread_before
    from firms
    inner join {{ ref('firm_panel') }} as panel on firms.firm_id = panel.firm_id
    where
        panel.bond_spread is not null and 1e4 * firms.bond_spread >= {{ setting('watchlist.wide_spread_bp') }}
        and panel.date between firms.last_date - 365 - {{ setting('watchlist.rise_days') }} and firms.last_date
    group by firms.firm_id
),

-- A firm that owes nothing is let go a year after its last news.
judged as (
    select
        firms.*,
        round(1e4 * firms.bond_spread, 6) as spread_bp,
        1e4 * earlier_spreads.spread_before as spread_bp_before,
        final_pd_1y >= {{ setting('watchlist.high_pd') }} as is_high,
        final_pd_1y >= {{ setting('watchlist.min_pd') }} as is_notable,
        coalesce(
            pd_1y >= {{ setting('watchlist.rise_factor') }} * pd_1y_before
            and pd_1y - pd_1y_before >= {{ setting('watchlist.min_rise') }},
            false
        ) as is_rising,
        coalesce(notch_gap >= {{ setting('watchlist.grade_gap') }}, false) as is_below_agency,
        spread_bp >= {{ setting('watchlist.distressed_spread_bp') }} as is_distressed,
        spread_bp >= {{ setting('watchlist.widening_factor') }} * spread_bp_before as is_widening,
        days_past_due > {{ setting('loans.stage_2_days_past_due') }} as is_in_arrears
    from firms
    left join earlier_spreads on firms.firm_id = earlier_spreads.firm_id
    where is_owing or pd_source = 'override' or not is_carried or date >= as_of_date - 365
),

listed as (
    select
        *,
        {{ sentences([
            ("is_high and pd_source = 'model'", 'reason.level', 'PD of {pd:.1f}% is at or above {level:g}%',
                {'pd': '100 * final_pd_1y', 'level': '100 * ' ~ setting('watchlist.high_pd')}),
            ("is_high and pd_source = 'override'", 'reason.override',
                'PD of {pd:.1f}%, set by an override, is at or above {level:g}%',
                {'pd': '100 * final_pd_1y', 'level': '100 * ' ~ setting('watchlist.high_pd')}),
            ('is_rising', 'reason.rise', 'PD rose from {before:.1f}% to {pd:.1f}% in {days} days',
                {'before': '100 * pd_1y_before', 'pd': '100 * pd_1y', 'days': 'date - date_before'}),
            ('is_below_agency', 'reason.below_agency',
                'Implied rating {implied_rating} is {notch_gap} notches below the {agency_rating} from {agency}'),
            ('is_distressed', 'reason.distressed_spread', 'Its bonds trade at a distressed spread of {spread_bp:,.0f} bp'),
            ('is_widening', 'reason.wider_spread', 'Its spread widened from {spread_bp_before:,.0f} to {spread_bp:,.0f} bp'),
            ('is_in_arrears', 'reason.arrears', 'A loan is {days_past_due:,.0f} days past due'),
            ('is_impaired', 'reason.impaired', 'The loan tape calls a loan impaired'),
            ("lapse = 'no_price'", 'reason.stopped_trading', 'Stopped trading on {last_date}'),
            ("lapse in ('no_result', 'old_accounts')", 'reason.stale', 'Its inputs have given no new result since {since}',
                {'since': 'coalesce(last_result_date, date)'}),
        ]) }} as reasons
    from judged
    where
        is_high or (is_notable and (is_rising or is_below_agency)) or is_distressed or is_widening
        or is_in_arrears or is_impaired or (is_owing and lapse <> 'never_priced')
)

select
    firm_id,
    cast(row_number() over (order by final_pd_1y desc, edp_1y desc, firm_id) as integer) as rank,
    coalesce(date, as_of_date) as date,
    final_pd_1y as pd_1y,
    {{ in_english('reasons') }} as reasons,
    {{ in_english('cautions') }} as cautions,
    as_of_date,
    basis,
    edp_1y,
    date_before,
    edp_1y_before,
    implied_rating,
    agency,
    agency_rating,
    notch_gap,
    edp_1y >= {{ setting('evaluation.warning_edp') }} as is_edp_high,
    final_pd_1y >= {{ setting('evaluation.warning_edp') }} as is_pd_high,
    is_rising,
    is_below_agency,
    is_stale,
    is_illiquid,
    final_grade as pd_grade,
    pd_1y_before,
    agency_rating_date,
    pd_source,
    listed.pd_1y as model_pd_1y,
    {{ as_codes('listed.reasons') }} as reason_codes,
    {{ as_codes('listed.cautions') }} as caution_codes
from listed
order by rank
