"""From rows of cells to the typed rows of an input table."""
