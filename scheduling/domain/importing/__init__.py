"""Files into a stored term and out of it, as far as a user may."""
