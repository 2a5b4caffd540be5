"""The papers' claims, tested on the real panels."""
