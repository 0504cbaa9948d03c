"""What is scored, a file each. `combinations.py` registers them."""
