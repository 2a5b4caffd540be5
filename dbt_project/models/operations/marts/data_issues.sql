with findings as (
    select * from {{ ref('int_input_issues') }}
    union all by name
    select * from {{ ref('int_build_issues') }}
    union all by name
    select * from {{ ref('int_loan_issues') }}
),

files as (
    select * from {{ ref('stg_files') }}
)

select
    findings.severity,
    findings.kind,
    findings.firm_id,
    findings.date,
    files.file,
    findings.line,
    findings.message,
    findings.code,
    findings.message_values
from findings
left join files on findings.file_id = files.file_id
order by all
