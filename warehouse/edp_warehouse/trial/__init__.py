"""`edp whatif`: a firm's latest result with some of its figures changed."""
