"""`edp close`: the loan book as it stood on a day, kept for good."""
