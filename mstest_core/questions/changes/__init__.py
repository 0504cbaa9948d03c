"""Did it change, and when?"""
