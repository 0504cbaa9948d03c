"""A test put together and calibrated; and what follows from running it many times."""
