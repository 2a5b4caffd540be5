"""The model card's figures, from the real panels: `make validate`."""
