from pathlib import Path
from typing import Any

import click

from inkformats.analysis.settings import to_toml
from inkformats.formats.atomic import refuse_existing, write_files

from ..console import say, show, show_json, show_table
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
    reading: dict[str, Any],
    force: bool,
    as_json: bool,
    **detecting: Any,
) -> None:
    """Score predicted labels against true ones.

    Both are files, or folders whose files pair by name. Without PREDICTED, our own detector is run on TRUTH.
    """
    from ..evaluation import mapping as mappings
    from ..evaluation import pages, report, scores, tables, tuning

    if predicted and (tune or any(detecting.values())):
        raise click.UsageError("--tune and the detector's settings apply to our own detector; leave out PREDICTED")
    for output in () if force else filter(None, (html, tune)):
        refuse_existing(output)
    pairs, warnings = pages.pair_files(truth, predicted)
    classes = mappings.load(mapping) if mapping else pages.mapping_for(pairs, reading)
    detector = detector_for(**detecting)
    found = pages.Loader(classes, detector, reading).load(pairs)
    outputs = {}
    if tune:
        detector = tuning.tune(found, classes, detector, reading, say)
        found = pages.Loader(classes, detector, reading).load(pairs)
        outputs[tune] = to_toml(detector.thresholds, detector.preset).encode()
        warnings.append("these figures are for the pages that were tuned on; score other pages to know the gain")
    summary = {"truth": str(truth), "predicted": str(predicted or f"preset {detector.preset}"), "mapping": classes.name}
    result = summary | scores.summarise(found) | {"warnings": warnings + scores.doubts(found)}
    if html:
        outputs[html] = report.to_html(result, found, reading)
    write_files(outputs, force)
    for warning in result["warnings"]:
        say(f"warning: {warning}", "yellow")
    for output in outputs:
        say(f"wrote {output}")
    if as_json:
        show_json(result)
        return
    show(f"{tables.heading_of(result)}; mapping {classes.name}")
    for table in tables.tables_of(result):
        if table.rows:
            show("")
            show_table(table.headings, table.rows, table.title)
