from pathlib import Path
from typing import Any

import click

from inkformats.analysis.settings import to_toml
from inkformats.files.guard import Outputs, check_early

from ..console import say, show, show_json, show_table, side_reading, warn
from . import options
from .annotate import detector_for


@click.command("eval")
@click.argument("truth", type=options.PATH)
@click.argument("predicted", type=options.PATH, required=False)
@click.option(
    "--map",
    "mapping",
    metavar="NAME|FILE",
    help="Label names to classes: iamondo, plain or a file. Default: by the truth.",
)
@click.option("--html", type=options.PATH, help="Also write a report with the worst pages.")
@click.option("--tune", type=options.PATH, help="Fit the thresholds to TRUTH, and write them to this TOML file.")
@click.option("--level", multiple=True, help="Score the layout at this level, such as word or line. Repeatable.")
@click.option("--text-only", is_flag=True, help="With --level: count only the strokes that are text in the truth.")
@options.reading
@options.force
@options.as_json
@options.detecting
def evaluate(
    truth: Path,
    predicted: Path | None,
    mapping: str | None,
    html: Path | None,
    tune: Path | None,
    level: tuple[str, ...],
    text_only: bool,
    reading: dict[str, Any],
    force: bool,
    as_json: bool,
    **detecting: Any,
) -> None:
    """Score predicted labels against true ones.

    Both are files, or folders whose files pair by name. Without PREDICTED, our own detector is run on TRUTH.
    """
    from ..evaluation import levels, pages, report, scores, tables, tuning, unused_keys
    from ..evaluation import mapping as mappings
    from ..parallel import map_in_order

    if predicted and (tune or any(detecting.values())):
        raise click.UsageError("--tune and the detector's settings apply to our own detector; leave out PREDICTED")
    if (level and (tune or any(detecting.values()))) or (text_only and not level):
        raise click.UsageError("--text-only goes with --level, and --tune and the detector's settings do not")
    pairs, warnings = pages.pair_files(truth, predicted, reading)
    check_early([html, tune], force)
    classes = mappings.load(mapping, **side_reading(reading)) if mapping else pages.mapping_for(pairs, reading)
    summary: dict[str, Any] = {
        "truth": str(truth),
        "predicted": str(predicted or "inkformats"),
        "mapping": classes.name,
    }
    outputs = Outputs(force)
    found: list[Any]
    if level:
        loader = levels.Loader(list(dict.fromkeys(map(str.casefold, level))), classes, text_only, reading)
        found = [page for each in map_in_order(loader.pages_of, pairs) for page in each]
        result = summary | levels.summarise(found, loader.levels)
    else:
        detector = detector_for(**detecting)
        found = pages.Loader(classes, detector, reading).load(pairs)
        if tune:
            detector = tuning.tune(found, classes, detector, reading, say)
            found = pages.Loader(classes, detector, reading).load(pairs)
            outputs.add(tune, to_toml(detector.thresholds, detector.preset).encode())
            warnings.append("these figures are for the pages that were tuned on; score other pages to know the gain")
        summary["predicted"] = str(predicted or f"preset {detector.preset}")
        result = summary | scores.summarise(found) | {"warnings": scores.doubts(found)}
    result["warnings"] = [*warnings, *unused_keys.warnings_for(classes, pairs, reading), *result["warnings"]]
    if html:
        outputs.add(html, report.to_html(result, found, reading))
    outputs.write()
    warn([*result["warnings"], *outputs.warnings])
    for output in filter(None, (tune, html)):
        say(f"wrote {output}")
    if as_json:
        show_json(result)
        return
    show(f"{tables.heading_of(result)}; mapping {classes.name}")
    for table in tables.tables_of(result):
        if table.rows:
            show("")
            show_table(table.headings, table.rows, table.title)
