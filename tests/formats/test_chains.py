"""A chain may have 64 references, whichever end of it is written first."""

import pytest
from support import inkml, read_inkml, upx

import inkformats
from inkformats import InkError

TRACE = '<trace xml:id="e0">1 2</trace>'


def links(template, count, order):
    return "".join([template.format(own=n + 1, base=n) for n in range(count)][::order])


def views(folder, count, order):
    return read_inkml(TRACE + links('<traceView xml:id="e{own}" traceDataRef="#e{base}"/>', count, order))


def defined_views(folder, count, order):
    chain = links('<traceView xml:id="e{own}" traceDataRef="#e{base}"/>', count - 1, order)
    return read_inkml(f'<definitions>{TRACE}{chain}</definitions><traceView traceDataRef="#e{count - 1}"/>')


def contexts(folder, count, order):
    chain = links('<context xml:id="e{own}" contextRef="#e{base}"/>', count, order)
    return read_inkml(f'<context xml:id="e0"/>{chain}<trace>1 2</trace>')


def brushes(folder, count, order):
    chain = links('<brush xml:id="e{own}" brushRef="#e{base}"/>', count, 1)
    traces = links('<trace brushRef="#e{own}">1 2</trace>', count, order)
    return read_inkml(f'<definitions><brush xml:id="e0"/>{chain}</definitions>{traces}')


def timestamps(folder, count, order):
    chain = links('<timestamp xml:id="e{own}" timestampRef="#e{base}"/>', count, order)
    used = f'<context timestampRef="#e{count}"/><trace>1 2</trace>'
    return read_inkml(f'<definitions><timestamp xml:id="e0" time="5"/>{chain}</definitions>{used}')


def files(folder, count, order):
    (folder / "0.inkml").write_bytes(inkml('<context xml:id="c"/><trace>1 2</trace>'))
    for n in range(count):
        (folder / f"{n + 1}.inkml").write_bytes(inkml(f'<context xml:id="c" contextRef="{n}.inkml#c"/>{TRACE}'))
    return inkformats.read(folder / f"{count}.inkml")


def upx_levels(folder, count, order):
    chain = links('<hLevel id="e{own}" href="#e{base}"/>', count, order)
    return inkformats.read(upx(f'<hLevel id="e0" level="word"/>{chain}'))


def upx_definitions(folder, count, order):
    chain = links('<datasetInfo id="e{own}" href="#e{base}"/>', count, order)
    return inkformats.read(upx("", f'<datasetInfo id="e0"/>{chain}'))


def includes(folder, count, order):
    (folder / "0.unp").write_text(".COORD X Y\n.PEN_DOWN\n1 2\n")
    for n in range(count):
        (folder / f"{n + 1}.unp").write_text(f".VERSION 1.0\n.INCLUDE {n}.unp\n")
    return inkformats.read(folder / f"{count}.unp")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "read", [views, defined_views, contexts, brushes, timestamps, files, upx_levels, upx_definitions, includes]
)
def test_a_chain_ends_at_the_limit(read, order, tmp_path):
    assert "dangling-reference" not in [each.code for each in read(tmp_path, 64, order).warnings]
    for count in (65, 71, 300):
        with pytest.raises(InkError, match="limit of 64") as caught:
            read(tmp_path, count, order)
        assert caught.value.code == "limit"


@pytest.mark.parametrize("order", [1, -1])
def test_nesting_adds_up_through_views(order):
    def nested(count):
        inner = "<traceGroup>" * 23 + '<traceView traceDataRef="#e{base}"/>' + "</traceGroup>" * 23
        chain = links(f'<traceGroup xml:id="e{{own}}">{inner}</traceGroup>', count, order)
        return read_inkml(f'{TRACE}{chain}<traceView traceDataRef="#e{count}"/>')

    assert nested(5).nodes[-1].stroke_indices == [0]
    with pytest.raises(InkError, match="limit of 125"):
        nested(6)


def test_a_stream_may_time_each_stroke_from_the_last():
    step = '<timestamp xml:id="e{own}" timestampRef="#e{base}" timeOffset="10"/><trace timeOffset="0">1 2</trace>'
    assert read_inkml('<timestamp xml:id="e0" time="0"/>' + links(step, 300, 1)).strokes[-1].start_time == 3000
