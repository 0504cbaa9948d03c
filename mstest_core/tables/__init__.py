"""Files into clean columns. One reader serves the upload box, the paste box and the command."""
