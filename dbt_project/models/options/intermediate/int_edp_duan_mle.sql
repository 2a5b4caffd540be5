-- Maximum likelihood of a year of market caps, taken as transformed asset values. Duan (1994).
{{ window_estimator('duan_mle') }}
