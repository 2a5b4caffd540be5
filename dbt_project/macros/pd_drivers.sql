{# Why two probabilities of a firm differ, in things that a person knows. #}

{# Each driver, with the figures that it stands for. The first of them is the one shown. #}
{% macro pd_driver_figures() %}
    {{ return({
        'share_price': ['close', 'market_cap', 'equity_drift', 'drawdown', 'dividend_yield'],
        'volatility': ['equity_vol', 'recent_vol'],
        'liabilities': ['total_liabilities', 'total_assets'],
        'earnings': ['net_income'],
        'cash': ['cash'],
        'other': ['one_year_rate'],
        'model': ['refit_date'],
    }) }}
{% endmacro %}

{# Those figures of a row like int_pd_days's, as a struct, with `replaced` in the place of some. #}
{% macro driver_struct(row, replaced={}) -%}
    struct_pack(
        {%- for name in pd_driver_figures().values() | sum(start=['by_accounts']) %}
            {{ name }} := {{ replaced.get(name, row ~ '.' ~ name) }}{{ ',' if not loop.last }}
        {%- endfor %}
    )
{%- endmacro %}

{#
    For each row of `pairs` (firm_id, comparison, and two such structs, `was` and `now`) and each driver, `log_factor`:
    its part of ln(pd_now / pd_was). A driver's effect is the mean of changing it first and changing it last, so no order
    is preferred. The little that is left over is shared by size. With `per_liabilities`, income and cash are given, and
    changed, as shares of the liabilities.
#}
{% macro split_by_driver(pairs, per_liabilities='false') -%}
    {%- set drivers = pd_driver_figures() -%}
    with mixed as (
        select
            pairs.firm_id,
            pairs.comparison,
            drivers.driver,
            ends.is_last,
            pairs.now.by_accounts,
            {% for driver, names in drivers.items() %}{% for name in names -%}
                if((drivers.driver = '{{ driver }}') = ends.is_last, pairs.was.{{ name }}, pairs.now.{{ name }}) as {{ name }},
            {% endfor %}{% endfor -%}
        from {{ pairs }} as pairs
        cross join unnest({{ ['none'] + drivers | list }}) as drivers (driver)
        cross join unnest([false, true]) as ends (is_last)
        where pairs.was.by_accounts = pairs.now.by_accounts and case drivers.driver
            {% for driver, names in drivers.items() -%}
                when '{{ driver }}' then [pairs.was.{{ names | join(', pairs.was.') }}]
                    is distinct from [pairs.now.{{ names | join(', pairs.now.') }}]
            {% endfor -%}
            else true
        end
    ),

    to_score as (
        select
            * replace (
                net_income * if({{ per_liabilities }}, total_liabilities, 1) as net_income,
                cash * if({{ per_liabilities }}, total_liabilities, 1) as cash
            ),
            false as is_in_default,
            cast(null as varchar) as problem,
            cast(null as varchar) as currency,
            cast(null as double) as per_usd,
            cast(null as double) as dividends
        from mixed
    ),

    tried as materialized (
        select
            firm_id,
            comparison,
            driver,
            max(pd_1y) filter (where not is_last) as pd_first,
            max(pd_1y) filter (where is_last) as pd_last
        from ({{ scored('to_score') }}) as results
        group by all
    ),

    effects as (
        select
            ends.firm_id,
            ends.comparison,
            drivers.driver,
            ends.pd_first as pd_was,
            ends.pd_last as pd_now,
            coalesce((ln(tried.pd_first / pd_was) + ln(pd_now / tried.pd_last)) / 2, 0) as effect
        from tried as ends
        cross join unnest({{ drivers | list }}) as drivers (driver)
        left join tried
            on ends.firm_id = tried.firm_id and ends.comparison = tried.comparison and drivers.driver = tried.driver
        where ends.driver = 'none'
    )

    select
        * exclude (effect),
        effect + (ln(pd_now / pd_was) - list_sum(list_sort(list(effect) over pair))) * coalesce(
            abs(effect) / nullif(list_sum(list_sort(list(abs(effect)) over pair)), 0), cast(driver = 'other' as integer)
        ) as log_factor
    from effects
    window pair as (partition by firm_id, comparison)
{%- endmacro %}

{#
    For each row of `days` (firm_id, date, pd_1y, and the struct `now`) and each driver: its part of the moves since the
    results of `history` 1, 3 and 12 months before, and under months = 0 what it does to a plain firm of the same size.
#}
{% macro pd_moves(days, history) -%}
    with spans as (
        select
            days.*,
            spans.months,
            {{ add_months('days.date', '-spans.months') }} as long_ago
        from {{ days }} as days
        cross join unnest([1, 3, 12]) as spans (months)
    ),

    earlier as (
        select
            spans.firm_id,
            spans.months,
            max(pds.date) as date,
            arg_max(pds.pd_1y, pds.date) as pd_1y
        from spans
        inner join {{ ref('firm_pd') }} as pds on spans.firm_id = pds.firm_id and spans.long_ago >= pds.date
        where pds.pd_1y is not null
        group by all
    ),

    pairs as materialized (
        select
            days.firm_id,
            history.market_cap / history.close as shares_before,
            days.now.market_cap / days.now.close as shares,
            earlier.months as comparison,
            earlier.date as date_before,
            earlier.pd_1y as pd_1y_before,
            {{ driver_struct('history') }} as was,
            days.now
        from {{ days }} as days
        inner join earlier on days.firm_id = earlier.firm_id
        inner join {{ history }} as history on earlier.firm_id = history.firm_id and earlier.date = history.date
        union all by name
        select
            firm_id,
            0 as comparison,
            {{ driver_struct('now', {
                'equity_drift': 'if(now.by_accounts, null, 0)',
                'drawdown': 'if(now.by_accounts, null, -0.15)',
                'equity_vol': 'if(now.by_accounts, null, 0.35)',
                'recent_vol': 'if(now.by_accounts, null, 0.35)',
                'total_liabilities': 'coalesce(now.market_cap, 0.6 * now.total_assets)',
                'total_assets': 'coalesce(1.5 * now.market_cap, now.total_assets)',
                'net_income': '0.05',
                'cash': '0.15',
            }) }} as was,
            {{ driver_struct('now', {
                'net_income': 'now.net_income / now.total_liabilities', 'cash': 'now.cash / now.total_liabilities',
            }) }} as now
        from {{ days }} as days
        where pd_1y < 1 and now.total_liabilities > 0
    ),

    parts as (
        {{ split_by_driver('pairs', 'comparison = 0') }}
    )

    select
        days.firm_id,
        pairs.comparison as months,
        drivers.driver,
        pairs.date_before,
        days.date,
        coalesce(pairs.pd_1y_before, parts.pd_was) as pd_1y_before,
        days.pd_1y,
        exp(parts.log_factor) as factor,
        days.pd_1y - pairs.pd_1y_before as move,
        case
            -- No figure explains a default, a cure, or a change between the models for listed and unlisted firms.
            when 1 in (days.pd_1y, pairs.pd_1y_before) then if(drivers.driver = 'other', move, 0)
            when parts.log_factor is null then if(drivers.driver = 'model', move, 0)
            else parts.log_factor * coalesce(move / nullif(ln(parts.pd_now / parts.pd_was), 0), days.pd_1y)
        end + 0 as change,
        {% for end, column in (('was', 'figure_before'), ('now', 'figure')) %}
            case
                when pairs.comparison = 0 and drivers.driver = 'share_price' then exp(pairs.{{ end }}.equity_drift) - 1
                when pairs.comparison = 0 and drivers.driver = 'liabilities'
                    then pairs.{{ end }}.total_liabilities / coalesce(pairs.{{ end }}.market_cap, pairs.{{ end }}.total_assets)
                -- A split must not look like a fall.
                when drivers.driver = 'share_price' and shares_before not between shares / 1.2 and shares * 1.2
                    then pairs.{{ end }}.market_cap / shares
                {% for driver, names in (pd_driver_figures().items() | list)[:5] -%}
                    when drivers.driver = '{{ driver }}' then pairs.{{ end }}.{{ names[0] }}
                {% endfor %}
            end as {{ column }},
            case drivers.driver
                when 'share_price' then exp(pairs.{{ end }}.equity_drift) - 1
                when 'volatility' then pairs.{{ end }}.recent_vol
                when 'liabilities' then pairs.{{ end }}.total_assets
            end as second_{{ column }},
        {% endfor %}
    from pairs
    inner join {{ days }} as days on pairs.firm_id = days.firm_id
    cross join unnest({{ pd_driver_figures() | list }}) as drivers (driver)
    left join parts
        on pairs.firm_id = parts.firm_id and pairs.comparison = parts.comparison and drivers.driver = parts.driver
{%- endmacro %}
