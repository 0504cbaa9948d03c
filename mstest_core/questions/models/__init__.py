"""Which model fits?"""
