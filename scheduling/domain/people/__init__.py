"""Accounts, and whose each professor and group is."""
