"""Runs, from the launch to the report."""
