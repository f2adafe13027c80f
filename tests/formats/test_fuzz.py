"""Seeded mutations. The only exception allowed out is InkError, and what is read must be writable and valid."""

import os
import random
import re

import pytest
from archives import NEO_MEMO, neo_page, neo_stroke, zipped
from support import SAMPLES, codes, errors, inkml, upx

import inkformats
from inkformats import InkError

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))
TRACES = b"""1125 18432.5,'23'43,"7"-8,3-5,#1F *,1e2 -.5</trace><trace>1 2,'3'4,5 6"""
INKML = inkml("""<annotation type="truth">a</annotation><definitions><timestamp xml:id="s" time="5"/>
<brush xml:id="b"><brushProperty name="width" value="1" units="mm"/><annotation>x</annotation></brush>
<context xml:id="c" brushRef="#b" timestampRef="#s"><canvasTransform><mapping type="affine">
<affine>0 1 0, 1 0 2</affine></mapping></canvasTransform><inkSource xml:id="i" model="m"><traceFormat>
<channel name="X" units="cm" max="9"/><channel name="Y" units="cm"/><intermittentChannels>
<channel name="T" units="s" respectTo="#s"/></intermittentChannels></traceFormat><sampleRate value="7"/>
<channelProperties><channelProperty channel="X" name="resolution" value="10" units="1/cm"/></channelProperties>
</inkSource></context></definitions><traceGroup xml:id="g" contextRef="#c"><trace xml:id="a">1 2 3, 4 5</trace>
<trace continuation="end" priorRef="#a" timeOffset="1">6 7</trace><annotationXML href="a"><m xml:id="1"/>
</annotationXML></traceGroup><traceView xml:id="v" traceDataRef="#g" from="1:2" to="2"/>""")
UPX = upx(
    """<hLevel id="h" level="word" writerRef="#w"><label id="l" labelSrcRef="#s"><alternate rank="1" score="2">a
</alternate></label><uiInfo xDim="1"/><hwTraces><inkml:traceView traceRef="hello.inkml#t1" from="2" to="3"/>
</hwTraces></hLevel><hLevel href="#h"/>""",
    """<datasetInfo><name>n</name></datasetInfo><datasetDefs><writerDefs><writer id="w"><personal hand="l"/></writer>
</writerDefs><labelSrcDefs><labelSrc id="s" type="human"/></labelSrcDefs></datasetDefs>""",
)
UNIPEN = b""".VERSION 1.0\n.COORD X Y T\n.X_POINTS_PER_MM 10\n.HIERARCHY WORD CHAR\n.WRITER_ID w\n.HAND L\n.START_SET a
.SEGMENT WORD 0:1-1,2 OK "a\\"b"\n.SEGMENT CHAR ?\n.PEN_DOWN\n1 2 3\n4.5 -6 7\n.PEN_UP\n1 2 3\n.DT 5\n.PEN_DOWN 1 2 3
.REC_LABELS WORD 0 ACCEPT "a" "b"\n.REC_SCORES WORD 0 1 0.5 0.2\n"""
PAGE = b"""{"version":"2.0","pageInfo":{"book":1,"page":2},"metadata":{"totalStrokes":1},"transcript":{"lines":[
{"id":"a","text":"x","parentId":null}]},"strokes":[{"id":"s","startTime":1,"lineId":"a","points":[[1,2,3],[-1,-1]]}]}"""
DOTS = (
    b"""[{"pageInfo":{"book":1,"page":2},"startTime":1,"endTime":2,"dotArray":[{"x":1,"y":2,"f":3,"timestamp":4}]}]"""
)
NEO = neo_page(neo_stroke((1, 2), (3, 4), (5, 6), (7, 8)), NEO_MEMO, neo_stroke((9, 9)))
WORDS = b"""0 -1 9 1e308 1e999 99999999999999999999 nan null true [] {} "" "a"
? * T # #a #v #c #h : , . - \xff \x00 \xc2\xb2"""


def mutated(data, rng):
    parts = (
        re.findall(rb"<[^<>]*/>|[\w.#]+|.", data, re.S) if rng.random() < 0.3 else re.findall(rb"[\w.#]+|.", data, re.S)
    )
    words = [n for n, part in enumerate(parts) if len(part) > 1 or part.isalnum()]
    for _ in range(rng.randint(1, 3)):
        place = rng.choice(words) if rng.random() < 0.8 else rng.randrange(len(parts))
        parts[place] = rng.choice([b"", rng.choice(WORDS.split()), rng.choice(WORDS.split()), parts[rng.choice(words)]])
    return b"".join(parts)[: rng.randrange(len(data)) if rng.random() < 0.05 else None]


def flipped(data, rng):
    changed = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        changed[rng.randrange(len(data))] = rng.choice([0, 127, 255, rng.randrange(256)])
    return bytes(changed)


MUTANTS = {
    "traces": lambda rng: inkml(f"<trace>{mutated(TRACES, rng).decode('latin-1')}</trace>"),
    "inkml": lambda rng: mutated(INKML, rng),
    "upx": lambda rng: mutated(UPX, rng),
    "own upx": lambda rng: mutated((SAMPLES / "hello.upx").read_bytes(), rng),
    "unipen": lambda rng: mutated(UNIPEN, rng),
    "page": lambda rng: mutated(PAGE, rng),
    "dots": lambda rng: mutated(DOTS, rng),
    "neo page": lambda rng: zipped({"Data/0001.page_store/page.data": flipped(NEO, rng)}),
    "neo zip": lambda rng: flipped(zipped({"Data/0001.page_store/page.data": NEO}), rng),
}


@pytest.mark.parametrize("kind", MUTANTS)
def test_mutants(tmp_path, kind):
    survivors = 0
    for seed in range(ROUNDS):
        data = MUTANTS[kind](random.Random(seed))
        findings = errors(data, root=SAMPLES)
        try:
            ink = inkformats.read(data, root=SAMPLES)
        except InkError as error:
            assert findings and "\n" not in str(error), data
            continue
        survivors += 1
        if "ink-changed" in codes(findings):
            continue
        inkformats.write(ink, tmp_path / "a.upx")
        assert errors(tmp_path / "a.upx") == [], data
        for name in ("a.inkml", "a.unp", "a.json", "a.svg"):
            try:
                inkformats.write(ink, tmp_path / name)
            except InkError:
                continue
            assert name == "a.svg" or inkformats.read(tmp_path / name) is not None
    assert 0 < survivors < ROUNDS
