"""From typed rows to the store: its format, its ledger of files and the `raw` views."""
