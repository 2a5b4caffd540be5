-- Units of each currency per US dollar, for a firm's size alone: a rate that is a fifth off moves a rating by a fifth
-- of a notch. They are the means over 2024 of the European Central Bank's reference rates.
select
    currency,
    cast(per_usd as double) as per_usd
from (
    values
    ('AUD', 1.52), ('BRL', 5.39), ('CAD', 1.37), ('CHF', 0.88), ('CNY', 7.2), ('CZK', 23.2), ('DKK', 6.89),
    ('EUR', 0.924), ('GBP', 0.782), ('HKD', 7.8), ('HUF', 365), ('IDR', 15900), ('ILS', 3.7), ('INR', 83.7),
    ('ISK', 138), ('JPY', 151), ('KRW', 1360), ('MXN', 18.3), ('MYR', 4.57), ('NOK', 10.7), ('NZD', 1.65),
    ('PHP', 57.3), ('PLN', 3.98), ('RON', 4.6), ('SEK', 10.6), ('SGD', 1.34), ('THB', 35.3), ('TRY', 32.9),
    ('USD', 1), ('ZAR', 18.3)
) as rates (currency, per_usd)  -- noqa: AL05
