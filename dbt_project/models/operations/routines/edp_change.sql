-- What marts.edp_drivers holds of a firm's latest day, for each firm_id and date of `given`.
{{ change_drivers('given') }}
