-- What int_pd_moves holds of a firm's latest day, for one firm_id and date of `given`.
with history as materialized (
    select days.*
    from ({{ pd_days() }}) as days
    semi join given on days.firm_id = given.firm_id
),

chosen as (
    select
        history.firm_id,
        history.date,
        pds.pd_1y,
        {{ driver_struct('history') }} as now
    from history
    semi join given on history.date = given.date
    inner join {{ ref('firm_pd') }} as pds on history.firm_id = pds.firm_id and history.date = pds.date
    where pds.pd_1y is not null
),

moves as (
    {{ pd_moves('chosen', 'history') }}
)

select * from moves
