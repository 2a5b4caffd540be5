-- Black and Cox (1976) on merton's assets. Only the step to a probability differs, and firm_edp takes that.
select * from {{ ref('int_edp_merton') }}
