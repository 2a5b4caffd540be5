models:
  - name: loss_distribution
    description: >-
      One row per portfolio, scenario and band of one-year loss, in the book's currency. The bands are equal, from the
      least simulated loss to the 99.99% quantile.
    config:
      meta: {key: &key [portfolio, scenario, bin]}
    data_tests:
      - is_sound: {name: loss_distribution_is_sound, arguments: {key: *key}}
    columns:
      - name: portfolio
        data_type: varchar
        description: '{{ doc("portfolio") }}'
      - name: scenario
        data_type: varchar
        description: '{{ doc("scenario") }}'
      - name: bin
        data_type: integer
        description: Number of the band, from 1 for the least loss.
      - name: loss_from
        data_type: double
        description: Its lower end, which it includes.
      - name: loss_to
        data_type: double
        description: Its upper end. The last band also holds all losses beyond it.
      - name: probability
        data_type: double
        description: Chance of a loss in the band.
      - name: probability_from_here
        data_type: double
        description: Chance of losing loss_from or more.
