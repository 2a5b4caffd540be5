-- One row per symbol that an agency may write, in upper case.
with notches as (
    select * from {{ ref('rating_notches') }}
),

spellings as (
    select
        unnest([sp_rating, moodys_rating]) as rating,
        notch,
        'rated' as action
    from notches
    union all
    -- Moody's letters without a digit are the middle notch.
    select
        rtrim(moodys_rating, '2') as rating,
        notch,
        'rated' as action
    from notches
    where moodys_rating like '%2'
    union all
    select
        unnest(['D', 'SD', 'RD', 'LD']) as rating,
        null as notch,
        'default' as action
    union all
    select
        unnest(['NR', 'WD', 'WR', 'Withdrawn']) as rating,
        null as notch,
        'withdrawn' as action
)

select
    upper(rating) as symbol,
    notch,
    action,
    min(rating) as rating,
    max(rating) as mixed_case_rating
from spellings
group by all
