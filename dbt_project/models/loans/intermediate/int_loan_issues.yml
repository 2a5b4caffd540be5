models:
  - name: int_loan_issues
    description: data_issues reads these columns, so a build without a loan book makes an empty table of them.
    columns:
      - {name: severity, data_type: varchar}
      - {name: kind, data_type: varchar}
      - {name: firm_id, data_type: varchar}
      - {name: date, data_type: date}
      - {name: file_id, data_type: integer}
      - {name: line, data_type: bigint}
      - {name: message, data_type: varchar}
