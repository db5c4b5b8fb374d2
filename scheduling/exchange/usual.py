"""What most universities want, offered to a term that is made on the page."""

from solver.rules import Rules

# Files and stored terms keep these at 0, so that their timetables cost what they did.
NEW_TERM_RULES = Rules(same_start=10, professor_gaps=1)
