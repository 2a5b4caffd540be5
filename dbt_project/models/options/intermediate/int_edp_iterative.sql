-- Invert a year of market caps for the assets, measure their volatility, and repeat. Vassalou and Xing (2004).
{{ window_estimator('iterative') }}
