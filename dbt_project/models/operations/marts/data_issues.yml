models:
  - name: data_issues
    description: One row per finding about the inputs.
    data_tests:
      - is_sound:
          name: data_issues_is_sound
          arguments:
            holds:
              are_described: severity in ('error', 'warning', 'info') and kind is not null and message is not null
    columns:
      - name: severity
        data_type: varchar
        description: "`error` if results are missing because of it, `warning` if they may be wrong, else `info`."
      - name: kind
        data_type: varchar
        description: A short, stable name for the kind of finding.
      - name: firm_id
        data_type: varchar
        description: The firm concerned. Null if it concerns no single firm.
      - name: date
        data_type: date
        description: The date, or for a statement the period end, of the row concerned. Null if there is none.
      - name: file
        data_type: varchar
        description: The input file. Null for a finding about the whole build.
      - name: line
        data_type: bigint
        description: The line of that file, or the row of a Parquet file or a sheet. Null like file.
      - name: message
        data_type: varchar
        description: What was found, and what the build did about it.
      - name: code
        data_type: varchar
        description: "{{ doc('message_code') }}"
      - name: message_values
        data_type: json
        description: "{{ doc('message_values') }}"
