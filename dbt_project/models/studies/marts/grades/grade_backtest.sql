with cohorts as (
    {{ yearly_cohorts() }}
)

select * exclude (untested)
from ({{ backtest('cohorts', 'cohort_date, pd_grade') }}) as tested
where verdict <> 'open'
order by cohort_date, pd_grade
