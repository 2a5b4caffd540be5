-- One row per panel row, and per statement of a firm without prices.
{{ pd_days() }}
