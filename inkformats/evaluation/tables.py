"""The figures as rows of text, for the terminal and for the report."""

from typing import Any, NamedTuple


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]


def _figure(ratio: dict[str, Any], style: str = ".3f") -> str:
    if ratio["value"] is None:
        return "-"
    interval = ratio["interval"]
    return f"{ratio['value']:{style}}" + (f" ({interval[0]:{style}} to {interval[1]:{style}})" if interval else "")


def agreement_table(title: str, heading: str, rows: dict[str, dict[str, Any]]) -> Table:
    counted = ("true_positives", "false_positives", "false_negatives")
    cells = [
        [name, *(_figure(row[key]) for key in ("precision", "recall", "f1")), *(str(row[key]) for key in counted)]
        for name, row in rows.items()
    ]
    return Table(title, [heading, "precision", "recall", "F1", "hit", "false", "missed"], cells)


def tables_of(summary: dict[str, Any]) -> list[Table]:
    if "levels" in summary:
        return [agreement_table("Exact sets of strokes", "level", summary["levels"])]
    classes, confusion = summary["classes"], summary["confusion"]
    shares = [
        [key.replace("_", " "), _figure(summary[key], ".3%"), f"{summary[key]['strokes']} of {summary[key]['of']}"]
        for key in ("text_lost", "other_flagged")
        if summary[key]["of"]
    ]
    rows = [[true, *map(str, row.values())] for true, row in confusion.items() if any(row.values())]
    return [
        *(
            agreement_table(f"By {unit}", "class", {name: each[unit] for name, each in classes.items()})
            for unit in ("stroke", "object")
        ),
        Table("Strokes that should have stayed", ["", "share", "strokes"], shares),
        Table("Confusion, by stroke", ["true \\ predicted", *confusion["text"]], rows),
    ]


def heading_of(summary: dict[str, Any]) -> str:
    pages = summary["pages"]
    return "1 page" if pages == 1 else f"{pages} pages; in brackets, 95% intervals over pages"
