"""As in Mexico. Django's `es` is Spain's, which writes dates alike but numbers as 10,61 and 4 550."""

DECIMAL_SEPARATOR = "."
THOUSAND_SEPARATOR = ","
# “M” would give the month a capital.
SHORT_DAY_FORMAT = "j b"
SHORT_DAY_AND_YEAR_FORMAT = "j b Y"
SHORT_MOMENT_FORMAT = "j b Y, H:i"
