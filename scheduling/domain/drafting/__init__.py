"""The working timetable: taking results into it, moving blocks by hand, and undoing either."""
