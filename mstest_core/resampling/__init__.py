"""What else could have been seen, a file each; and from that, p-values."""
