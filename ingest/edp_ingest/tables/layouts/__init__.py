"""Reading a plain table: its header, its columns and their units."""
