models:
  - name: firms
    description: One row per firm that is in the firms input, has prices or statements, or has a loan and a rating, override or default.
    config:
      meta: {key: &key [firm_id]}
    data_tests:
      - is_sound:
          name: firms_is_sound
          arguments:
            key: *key
            ties_out:
              have_every_priced_firm:
                total: count(distinct firm_id)
                where: first_date is not null
                to: ref('stg_prices')
    columns:
      - name: firm_id
        data_type: varchar
        description: '{{ doc("firm_id") }}'
      - name: name
        data_type: varchar
        description: The firm's name. Null if the firms input gives none.
      - name: industry
        data_type: varchar
        description: '{{ doc("industry") }}'
      - name: currency
        data_type: varchar
        description: '{{ doc("currency") }}'
      - name: first_date
        data_type: date
        description: Day of its first price. Null without prices.
      - name: last_date
        data_type: date
        description: Day of its last price. Null without prices.
      - name: is_current
        data_type: boolean
        description: Whether its last price is within checks.price_age_days of the market's last.
      - name: default_date
        data_type: date
        description: '{{ doc("default_date") }}'
      - name: is_in_default
        data_type: boolean
        description: Whether it is in default on the market's last price date.
      - name: attributes
        data_type: json
        description: Any other columns of the firms input, as a JSON object.
      - name: in_default_since
        data_type: date
        description: First day of the default that it is in. Null unless is_in_default.
      - name: cured_on
        data_type: date
        description: The last day on which it came out of a default. Null if it never has.
