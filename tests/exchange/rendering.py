"""Rows of cells as CSV or as a workbook, and a term's draft as plain values."""

import csv
import io

import xlsxwriter

from scheduling.exchange.data import DAY_CODES, clock

# In place of a cell's text: it is merged with the cell to its left, or with the one above.
LEFT, UP = "<", "^"


def as_csv(rows, delimiter=","):
    """As a spreadsheet saves it: a merged cell is blank but for its first."""
    text, width = io.StringIO(), max(map(len, rows))
    blanked = ([cell if cell not in (LEFT, UP) else "" for cell in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(row + [""] * (width - len(row)) for row in blanked)
    return text.getvalue()


def as_xlsx(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell}
            for (top, left), cell in cells.items():
                if cell in (LEFT, UP):
                    continue
                bottom, right = top, left
                while cells.get((bottom + 1, left)) == UP:
                    bottom += 1
                while cells.get((top, right + 1)) == LEFT:
                    right += 1
                if (bottom, right) != (top, left):
                    sheet.merge_range(top, left, bottom, right, "")
                sheet.write_string(top, left, cell)
    return content.getvalue()


def drawn(text):
    """Rows from a drawing, with | between cells and ¶ between a cell's lines."""
    return [
        [cell.strip().replace("¶", "\n") for cell in line.split("|")] for line in text.strip("\n").split("\n")
    ]


def meetings_of(data, course):
    """Each placed block as its day, start, end and room."""
    starts = [period.start for period in data.periods]
    found = []
    for block in (block for block in course.blocks if block.placed):
        day, start, room = block.placed
        end = block.placed.end or data.periods[starts.index(start) + block.length - 1].end
        found.append((day, start, end, room))
    return sorted(found, key=lambda meeting: meeting[:3])


def summary(data):
    """By code: its name, groups, professors and meetings."""
    return {
        course.code: " | ".join(
            [
                course.name,
                ";".join(sorted(course.groups)),
                ";".join(course.professors),
                ", ".join(
                    f"{DAY_CODES[day]} {clock(start)}-{clock(end)} {room}"
                    for day, start, end, room in meetings_of(data, course)
                ),
            ]
        )
        for course in data.courses
    }
