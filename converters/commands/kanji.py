from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import inkformats
from inkformats.files.guard import Outputs, check_early

from .. import usage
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
    help="The reference characters: a file from `kanji import`, or a KanjiVG folder. "
    "Default: $INKFORMATS_KANJI, or our small synthetic sample.",
)
kanjidic = click.option("--kanjidic", type=options.PATH, help="The dictionary KANJIDIC2, for readings and meanings.")


def _load(path: Path | None, lexicon: Path | None) -> "Database":
    from inkformats.recognition.kanji import Database

    loaded = Database.load(path, lexicon)
    if path is None:
        say(f"using the synthetic sample of {len(loaded)} characters; --database takes a real one")
    return loaded


@click.group(
    cls=usage.Group, examples=["kanji recognize samples/east.inkml", "kanji check samples/east.inkml --expect U+6771"]
)
def kanji() -> None:
    """Recognise kanji, and check how they were written."""


@kanji.command(
    "import",
    examples=[
        "kanji import samples/kanji.upx out/mine.upx",
        "kanji recognize samples/east.inkml --database out/mine.upx",
    ],
)
@click.argument("src", nargs=-1, required=True, type=options.PATH)
@click.argument("dst", type=options.PATH)
@kanjidic
@options.force
def import_(src: tuple[Path, ...], dst: Path, kanjidic: Path | None, force: bool) -> None:
    """Build a database of reference characters.

    SRC is labelled ink, or your copy of KanjiVG, a public set of kanji strokes. DST is a .upx file, which --database
    then takes.
    """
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


@kanji.command(examples=["kanji recognize samples/east.inkml --top 3"])
@database
@kanjidic
@click.option("--top", type=click.IntRange(1, 100), default=5, show_default=True, help="How many guesses to keep.")
@click.option("--unfinished/--finished", default=None, help="Whether more strokes may follow. Default: allow for both.")
@click.option(
    "--matcher",
    type=usage.Choice(["combined", "straight", "curved", "dtw", "dtw-time"]),
    default="combined",
    help="How strokes are compared: as straight lines, as curves, by time warping (dtw), or in a combined way.",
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
    """Say which character each page shows, best guess first.

    With DST (.upx or .inkml), the ink is also written there, with its strokes and radicals (the character's parts)
    labelled.
    """
    from ..analyses import KanjiRecognizing

    run(KanjiRecognizing(reading, writing, _load(database, kanjidic), top, unfinished, matcher), HOLDS_LABELS)


@kanji.command(examples=["kanji check samples/east.inkml --expect U+6771 --picture east.png"])
@click.argument("ink", type=options.PATH)
@click.option(
    "--expect", required=True, metavar="CHARACTER", help="The character that was meant, such as 東 or U+6771."
)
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
    """Name the faults in a written character.

    INK holds one character, which is compared with the reference for --expect. The exit status is 0 whatever the
    verdict.
    """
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
