from .. import usage
from ..console import show_json, show_table
from . import options

_MOST_SUFFIXES = 4


@usage.command(examples=["formats"])
@options.as_json
def formats(as_json: bool) -> None:
    """List the formats that can be read and written.

    The names are those that --from and --to take. A name in the column "needs" is an extra to install, as in: pip
    install 'inkformats[parquet]'
    """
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
