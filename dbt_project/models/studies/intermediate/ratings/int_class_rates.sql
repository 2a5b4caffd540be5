-- One row per agency and class, with the default rates of the class's worst notch. Funaki (2008), 3.1.
select
    agencies.agency,
    notches.class,
    notches.class_rating,
    arg_max(rates.default_rate, rates.notch) as default_rate,
    arg_max(rates.default_rate_1y, rates.notch) as default_rate_1y
from {{ ref('int_rating_agencies') }} as agencies
inner join {{ ref('int_default_rates') }} as rates on agencies.agency_key = rates.agency_key
inner join {{ ref('rating_notches') }} as notches on rates.notch = notches.notch
group by all
