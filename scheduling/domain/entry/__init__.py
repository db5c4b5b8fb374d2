"""What a term is made of, as people enter it."""
