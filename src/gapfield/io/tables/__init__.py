"""Tables, from bytes to cells to columns to records."""
