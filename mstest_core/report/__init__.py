"""An answer as a `Report`, and the report as text, as HTML and as files."""
