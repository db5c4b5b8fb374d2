"""How each language writes numbers and dates, where Django's own formats will not do."""
