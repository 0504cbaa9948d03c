"""The table in a grid."""
