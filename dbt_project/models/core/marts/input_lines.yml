models:
  - name: input_lines
    description: One row per input row that results can rest on, with the file and the line that it came from.
    config:
      meta: {key: &key [input, owner, date, item]}
    data_tests:
      - is_sound: {name: input_lines_is_sound, arguments: {key: *key}}
    columns:
      - name: input
        data_type: varchar
        description: The input table, or `shares` for the share count of a statement.
      - name: owner
        data_type: varchar
        description: The firm_id; for `yield_curve` the currency of the firms it serves, or the empty text.
      - name: date
        data_type: date
        description: The row's date; for `statements` and `shares` the day from which it is known.
      - name: item
        data_type: varchar
        description: What tells apart or describes the rows of a day, such as a tenor, a bond or an agency.
      - name: file
        data_type: varchar
        description: The input file.
      - name: line
        data_type: bigint
        description: The line of that file, or the row of a Parquet file or a sheet.
