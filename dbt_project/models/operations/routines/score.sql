-- The rows of `given`, which are like those of pd_days, with their probability, grade and rating.
{{ scored('given') }}
