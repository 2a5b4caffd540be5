"""Statements as they are printed: an item on each row, and a period in each column or in the title."""
