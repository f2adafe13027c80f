from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import inkformats
from inkformats.files.guard import Outputs, check_early

from ..console import say, show, show_json, warn
from . import options
from .annotate import HOLDS_LABELS
from .running import Runner, output_format

if TYPE_CHECKING:
    from inkformats.recognition.kanji import Database

database = click.option(
    "--database",
    "--db",
    "database",
    type=options.PATH,
    envvar="INKFORMATS_KANJI",
    help="A UPX database or KanjiVG folder. Default: $INKFORMATS_KANJI, or our synthetic sample.",
)
kanjidic = click.option("--kanjidic", type=options.PATH, help="A KANJIDIC2 file, for readings and meanings.")


def _load(path: Path | None, lexicon: Path | None) -> "Database":
    from inkformats.recognition.kanji import Database

    loaded = Database.load(path, lexicon)
    if path is None:
        say(f"using the synthetic sample of {len(loaded)} characters; --database takes a real one")
    return loaded


@click.group()
def kanji() -> None:
    """Recognise kanji, and check how they were written."""


@kanji.command("import")
@click.argument("src", nargs=-1, required=True, type=options.PATH)
@click.argument("dst", type=options.PATH)
@kanjidic
@options.force
def import_(src: tuple[Path, ...], dst: Path, kanjidic: Path | None, force: bool) -> None:
    """Build a UPX database from KanjiVG or labelled ink."""
    from inkformats.files.conversion import add_output
    from inkformats.recognition.kanji import Database

    output_format(dst, {}, ("upx",))
    check_early([dst], force)
    built = Database.load(src, kanjidic)
    outputs = Outputs(force)
    encoded = add_output(outputs, built.to_ink(), dst, to="upx")
    outputs.write()
    warn([*encoded.warnings, *outputs.warnings])
    show(f"characters: {len(built)}, with a dictionary entry: {sum(bool(each.lexicon) for each in built.characters)}")
    say(f"wrote {' and '.join(map(str, reversed(encoded.files)))}")


@kanji.command()
@database
@kanjidic
@click.option("--top", type=click.IntRange(1, 100), default=5, show_default=True, help="Alternates to keep.")
@click.option("--unfinished/--finished", default=None, help="Whether more strokes may follow. Default: allow for both.")
@click.option(
    "--matcher",
    type=click.Choice(["combined", "straight", "curved", "dtw", "dtw-time"]),
    default="combined",
    show_default=True,
)
@options.reading
@options.report_or_job
@options.output_format
def recognize(
    run: Runner,
    database: Path | None,
    kanjidic: Path | None,
    top: int,
    unfinished: bool | None,
    matcher: str,
    writing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Rank the characters that each page may be. With DST, label its radicals and strokes there."""
    from ..analyses import KanjiRecognizing

    run(KanjiRecognizing(reading, writing, _load(database, kanjidic), top, unfinished, matcher), HOLDS_LABELS)


@kanji.command()
@click.argument("ink", type=options.PATH)
@click.option("--expect", required=True, metavar="CHARACTER", help="Such as 東, or U+6771.")
@database
@click.option("--picture", type=options.PATH, help="Draw it beside the reference, as SVG or PNG.")
@options.reading
@options.force
@options.as_json
def check(
    ink: Path,
    expect: str,
    database: Path | None,
    picture: Path | None,
    reading: dict[str, Any],
    force: bool,
    as_json: bool,
) -> None:
    """Name the faults in a written character. The exit status is 0 whatever the verdict."""
    picture_format = output_format(picture, {}, ("svg", "png")).name if picture else ""
    written = inkformats.read(ink, **reading)
    feedback = _load(database, None).check(written, expect)
    warn(written.warnings)
    if picture:
        outputs = Outputs(force)
        outputs.add(picture, feedback.picture(picture_format))
        outputs.write()
        warn(outputs.warnings)
        say(f"wrote {picture}")
    if as_json:
        own = {key: getattr(feedback, key) for key in ("verdict", "message", "score", "resembles")}
        show_json({"expected": feedback.reference.text, **own, "findings": list(map(asdict, feedback.findings))})
        return
    show(feedback.message, {"correct": "green", "wrong": "red"}.get(feedback.verdict, "yellow"))
    for finding in feedback.findings:
        show(finding.message)
