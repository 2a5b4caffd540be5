models:
  - name: size_classes
    description: One row per currency and size class of the fit of rho.
    config:
      meta: {key: &key [currency, segment]}
    data_tests:
      - is_sound: {name: size_classes_is_sound, arguments: {key: *key}}
    columns:
      - name: currency
        data_type: varchar
        description: ISO code of the firms' currency; the empty text for firms with none.
      - name: segment
        data_type: varchar
        description: The class, `size_1` being the smallest.
      - name: lower_market_cap
        data_type: double
        description: Market cap at which it starts.
      - name: upper_market_cap
        data_type: double
        description: Market cap at which it ends. Null for the largest.
      - name: basis
        data_type: varchar
        description: "`settings` or `quartiles`."
