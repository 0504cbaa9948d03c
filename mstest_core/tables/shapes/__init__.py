"""A table in another shape: joined dates, rows as columns, a part of the rows, a plate."""
