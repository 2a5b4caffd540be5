-- One row per bond quote, with the issuer and the amount from the bond list where it has them.
with quotes as (
    select * from {{ ref('stg_bond_quotes') }}
),

bonds as (
    select * from {{ ref('stg_bonds') }}
),

joined as (
    select
        quotes.* replace (
            coalesce(bonds.firm_id, quotes.firm_id) as firm_id,
            coalesce(bonds.face_amount, quotes.face_amount) as face_amount,
            if(quotes.price > 0, quotes.price, null) as price
        )
    from quotes
    left join bonds on quotes.bond_id = bonds.bond_id
)

select
    *,
    coalesce(
        firm_id is not null and yield is not null and maturity_date > date and coalesce(face_amount, 1) > 0, false
    ) as is_usable
from joined
