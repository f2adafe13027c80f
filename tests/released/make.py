"""Writes a release's stored files and records. Run it once, from tests/, with that release's own Python:

    RELEASE/.venv/bin/python -m released.make RELEASE/samples released/VERSION

All ink is synthetic, and the review is this script's.
"""

import contextlib
import gzip
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import inkformats
from inkformats.recognition.kanji import Database
from inkformats.recognition.symbols import Recognizer

from . import command_line, python_names
from .records import contents, key_types
from .review_client import every_route, reviewing

WRITTEN_OUT = {
    "input/broken.inkml": '<ink xmlns="http://www.w3.org/2003/InkML">\n<trace>1 2,',
    "input/old.inkml": """<ink xmlns="http://www.w3.org/2003/InkML" xmlns:own="urn:example">
<!-- A comment. -->
<definitions>
<brush xml:id="red"><brushProperty name="color" value="#FF0000"/>
<brushProperty name="width" value="0.5" units="mm"/></brush>
<context xml:id="pad"><inkSource xml:id="tablet" model="synthetic"><traceFormat>
<channel name="X" type="integer" units="mm"/><channel name="Y" type="integer" units="mm" orientation="-ve"/>
<channel name="T" type="decimal" units="ms"/>
<intermittentChannels><channel name="B1" type="boolean"/></intermittentChannels></traceFormat>
<sampleRate value="100"/><channelProperties>
<channelProperty channel="X" name="resolution" value="10" units="1/mm"/>
<channelProperty channel="Y" name="resolution" value="10" units="1/mm"/></channelProperties></inkSource>
<timestamp xml:id="start" time="1700000000000.5"/></context>
</definitions>
<annotation type="description">größer &amp; &lt;kleiner&gt;</annotation>
<annotationXML type="extra"><own:note level="2">kept</own:note></annotationXML>
<trace xml:id="a" contextRef="#pad" brushRef="#red" own:mark="1">10 10 0 T, 12 30 10.5, 14 50 20 F, 30 52 30</trace>
<trace xml:id="b" contextRef="#pad" type="penUp">30 52 40, 40 10 50</trace>
<trace xml:id="c" contextRef="#pad" brushRef="#red">40 10 60, 42 30 70, 44 50 80</trace>
<traceGroup xml:id="word"><annotation type="type">word</annotation><annotation type="truth"> né 東 </annotation>
<traceGroup><annotation type="type">character</annotation><annotation type="truth">n</annotation>
<traceView traceDataRef="#a" from="2" to="3"/></traceGroup><traceView traceDataRef="c"/></traceGroup>
</ink>
""",
    "input/old-unipen.unp": """.VERSION 1.0
.DATA_SOURCE synthetic
.DATA_ID example
.KEYWORD .OWN_NOTE [S]
.OWN_NOTE kept
.COORD X Y P
.HIERARCHY WORD CHARACTER
.X_POINTS_PER_MM 10
.Y_POINTS_PER_MM 10
.POINTS_PER_SECOND 100
.WRITER_ID w1
.HAND L
.SEGMENT WORD 0-2 OK "it"
.SEGMENT CHARACTER 0:0-0:1 GOOD "i"
.PEN_DOWN
10 10 5
11 30 6
12 50 7
.PEN_UP
20 40 0
.PEN_DOWN
30 10 5
31 60 6
.REC_LABELS WORD 0-2 ACCEPT "it" "if"
.REC_SCORES WORD 0-2 0.9 0.75 0.25
""",
    "input/kanjidic.txt": '<kanjidic2><character><literal>東</literal><reading r_type="ja_kun">ひがし</reading>'
    "<meaning>east</meaning><misc><stroke_count>8</stroke_count></misc></character></kanjidic2>\n",
    "settings/map.toml": 'extends = "plain"\nrectangle = "box"\n"Structure:frame" = "box"\n"*" = "text"\n',
    "settings/map.json": '{"rectangle": "box"}\n',
}
COMMANDS = """
convert input/old.inkml formats/old.upx
convert input/old-unipen.unp formats/old-unipen.upx
convert input/old.inkml formats/explicit.inkml --coding explicit
convert input/old.inkml formats/first.inkml --coding first
convert input/old.inkml formats/second.inkml --coding second
convert input/old.inkml formats/packed.inkml.gz
convert input/old.inkml formats/from-inkml.unp
convert input/old.inkml formats/table.parquet
convert input/old-unipen.unp formats/unipen.unp
convert input/hello.json formats/hello.upx
convert input/hello.json formats/dots.json --shape dots
convert input/hello.json formats/page.json --shape page
convert input/hello.json formats/export.json --shape export
annotate input/page.json annotated/page.upx
annotate input/page.json annotated/x.upx --preset spec
annotate input/page.json reviewed/x.inkml
layout input/form.json laid-out/form.upx --form settings/form.toml --alternates settings/alternates.json
recognize input/hello.json recognized/hello.upx
clean input/untidy.inkml cleaned/tidy.upx
clean input/untidy.inkml cleaned/single.inkml
clean input/untidy.inkml cleaned/table.parquet
export formats/hello.upx shards --level line
"""
INK_SUFFIXES = {".upx", ".inkml", ".gz", ".unp", ".parquet"}


def run(*arguments, status=0):
    done = subprocess.run([sys.executable, "-m", "inkformats", *arguments], capture_output=True, encoding="utf-8")
    assert done.returncode == status, (arguments, done.stderr)
    return done.stdout


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode())


def thinned(sample, chosen):
    """Pen JSON with every third dot of the chosen strokes."""
    strokes = json.loads(sample.read_bytes())
    kept = [each | {"dotArray": each["dotArray"][:-1:3] + each["dotArray"][-1:]} for each in strokes[chosen]]
    return json.dumps(kept, separators=(",", ":"))


def write_inputs(samples):
    for name, text in WRITTEN_OUT.items():
        write(name, text)
    write("input/page.json", thinned(samples / "note.json", slice(18)))
    write("input/form.json", thinned(samples / "form.json", slice(None)))
    for sample, name in {
        "hello.page.json": "input/hello.json",
        "untidy.inkml": "input/untidy.inkml",
        "east.inkml": "input/east.inkml",
        "form.toml": "settings/form.toml",
        "form-alternates.json": "settings/alternates.json",
    }.items():
        shutil.copyfile(samples / sample, name)


def review():
    """Confirms the proposals, calls the first stroke a circle, and keeps two templates."""
    shutil.copyfile("input/page.json", "reviewed/page.json")
    with reviewing(".", "reviewed", "--templates", "templates/kept.upx") as client:
        for file in (0, 1):
            page = client.ask("page", {"file": file, "page": 0})
            labels = [*page["labels"], {"kind": "circle", "strokes": [0]}]
            client.ask("save", {"file": file, "page": 0, "version": page["version"], "labels": labels})
        client.ask("keep", {"name": "plus", "drawn": [[[0, 0], [0, 20]], [[-10, 10], [10, 10]]]})
        client.ask("keep", {"name": "vee", "drawn": [[[0, 0], [8, 20], [16, 0]]]})


def store(samples):
    write_inputs(samples)
    for command in COMMANDS.strip().splitlines():
        run(*command.split())
    for preset in ("default", "spec", "layout", "cleanup"):
        write(f"settings/{preset}.toml", run("thresholds", "--preset", preset))
    write("settings/predictions.json", '{"stroke_count": 18, "decorations": [{"kind": "rectangle", "strokes": [17]}]}')
    review()
    recognizer = Recognizer()
    recognizer.add("plus", inkformats.Ink.from_arrays([[[0, 0], [0, 9]], [[-4, 4], [4, 4]]]))
    recognizer.add("vee", inkformats.Ink.from_arrays([[[0, 0], [4, 9], [8, 0]]]))
    recognizer.save("templates/saved.upx")
    Database.load().save("sample.upx")
    run("kanji", "import", "sample.upx", "kanji/database.upx", "--kanjidic", "input/kanjidic.txt")
    for source in ("reviewed/page.upx", "formats/old.upx", "formats/old-unipen.upx"):
        inkformats.write(inkformats.read(source), Path("pages", Path(source).name))
    run("dataset", "build", "pages", "dataset", "--split", "1/1/1")
    shutil.rmtree("pages")
    for name in ("sample.upx", "sample.inkml", "input/kanjidic.txt"):
        Path(name).unlink()


def readings():
    written = (path for path in sorted(Path().rglob("*.*")) if path.parts[0] not in ("input", "settings"))
    return {
        path.as_posix(): contents(inkformats.read(path))
        for path in written
        if (path.suffix in INK_SUFFIXES or path.parent.name == "formats") and path.name != "definitions.upx"
    }


def usages(command=""):
    own = command_line.usage(run, command)
    return {command: own} | {
        name: each for inner in own["commands"] for name, each in usages(f"{command} {inner}".strip()).items()
    }


@contextlib.contextmanager
def copy_of(stored):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield shutil.copytree(stored, Path(folder), dirs_exist_ok=True)


def main(samples, release):
    stored = release / "stored"
    stored.mkdir(parents=True)
    with contextlib.chdir(stored):
        store(samples)
        (release / "contents.json.gz").write_bytes(gzip.compress(json.dumps(readings()).encode(), mtime=0))
    records = {"commands": usages(), "reports": {}}
    for command in command_line.REPORTS:
        with copy_of(stored):
            records["reports"][command] = command_line.report_keys(run, command)
    with copy_of(stored) as folder:
        records["names"] = python_names.documented(folder)
        with reviewing(folder, "annotated/page.upx") as client:
            records["routes"] = {name: key_types(answer) for name, answer in every_route(client).items()}
    for name, record in records.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
        write(release / f"{name}.json", "{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(*(Path(each).resolve() for each in sys.argv[1:]))
