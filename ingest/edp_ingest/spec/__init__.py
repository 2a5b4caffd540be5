"""What every layer shares: the input tables, the options, and what a reader hands to the store."""
