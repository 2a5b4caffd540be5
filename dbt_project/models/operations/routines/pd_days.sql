-- The figures behind each row of firm_pd.
{{ pd_days() }}
