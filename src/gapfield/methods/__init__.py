"""The methods, one to a file. They know no files, plots or papers' data."""
