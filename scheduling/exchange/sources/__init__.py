"""Bytes to sheets of text: CSV in its dialects, zip, workbooks and web pages, within stated limits."""
