import click

from ..console import show_json, show_table
from . import options

_MOST_SUFFIXES = 4


@click.command()
@options.as_json
def formats(as_json: bool) -> None:
    """List the formats, with what each reads, writes and needs."""
    from inkformats.formats.registry import listing

    rows = listing()
    if as_json:
        show_json(rows)
        return
    show_table(
        ["name", "suffixes", "read", "write", "needs", "is"],
        (
            [
                row["name"],
                " ".join(row["suffixes"][:_MOST_SUFFIXES]) + " ..." * (len(row["suffixes"]) > _MOST_SUFFIXES),
                *("yes" * row[ability] for ability in ("read", "write")),
                f"[{row['needs']}]" + ", absent" * (not row["installed"]) if row["needs"] else "",
                row["about"],
            ]
            for row in rows
        ),
    )
