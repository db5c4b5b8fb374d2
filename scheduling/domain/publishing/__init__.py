"""Releases, their readers, and who is told."""
