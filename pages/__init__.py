"""The dashboard's pages: widgets and layout, no statistics."""
