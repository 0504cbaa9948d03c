"""A view in pictures. A chart says what to draw; plotly and matplotlib both draw it."""
