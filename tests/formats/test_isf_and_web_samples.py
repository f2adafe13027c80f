import csv

import pytest
from support import errors, real

import inkformats


@pytest.mark.parametrize("folder", ["isf", "excalidraw", "signature_pad", "jiix"])
def test_real_files_give_their_counts_and_survive_upx(folder, tmp_path):
    with real("apps/samples.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["name"].startswith(f"{folder}/")]
    assert rows
    for index, row in enumerate(rows):
        ink, copy = inkformats.read(real(f"apps/{row['name']}"), strict=True), tmp_path / f"{index}.upx"
        assert (len(ink.strokes), sum(map(len, ink.strokes))) == (int(row["strokes"]), int(row["points"]))
        inkformats.write(ink, copy)
        assert inkformats.read(copy) == ink and errors(copy) == [], row["name"]
