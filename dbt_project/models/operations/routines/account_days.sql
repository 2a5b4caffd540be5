-- Every firm's accounts, listed or not, as rows to score.
{{ ready_to_score(ref('int_account_days')) }}
