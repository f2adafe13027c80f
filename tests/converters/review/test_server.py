import http.client
import json

import pytest
from support import errors

import inkformats
from inkformats.analysis import decorations


def request(server, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.server_port)
    method = "GET" if body is None else "POST"
    connection.request(method, path, None if body is None else json.dumps(body), {"X-Token": server.token} | headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read())


def save(server, labels, file=0):
    page = request(server, "/api/page", {"file": file, "page": 0})[1]
    return request(server, "/api/save", {"file": file, "page": 0, "version": page["version"], "labels": labels})


@pytest.mark.parametrize(
    "headers",
    [
        {"X-Token": ""},
        {"X-Token": "wrong"},
        {"Host": "example.org"},
        {"Origin": "http://example.org"},
        {"Origin": "null"},
    ],
)
def test_strangers_are_refused(serve, folder, headers):
    server = serve(folder)
    assert server.server_address[0] == "127.0.0.1"
    assert request(server, "/", **headers)[0] == request(server, "/api/start", {}, **headers)[0] == 403


def test_saving_keeps_the_machines_labels_beside_the_persons(serve, folder, cli):
    server, export = serve(folder), (folder / "a.json").read_bytes()
    assert save(server, [{"kind": "box", "strokes": [0, 1]}, {"kind": "circle", "strokes": [5]}])[0] == 200
    assert save(server, [{"kind": "box", "strokes": [0, 1]}])[0] == 200
    assert (folder / "a.json").read_bytes() == export and not errors(folder / "a.upx")
    ink = decorations.annotate(inkformats.read(folder / "a.upx"))
    kinds = [node.label.source.kind for node in ink.walk() if node.level == "decoration"]
    assert sorted(kinds) == ["human"] + ["machine"] * 6
    assert [(each.kind, each.stroke_indices) for each in decorations.labelled(ink)] == [("box", [0, 1])]
    assert "strokes removed: 2" in cli("filter", folder / "a.upx", folder / "rest.json", "--use-labels").stdout


def test_a_page_reviewed_as_empty_is_truth(serve, folder, cli):
    save(serve(folder), [])
    result = json.loads(cli("eval", folder / "a.upx", "--json").stdout)
    assert result["text_lost"]["strokes"] == 8 and "unreviewed" not in str(result["warnings"])


def test_an_inkml_source_is_not_replaced_by_the_pair(serve, folder):
    before = (folder / "b.inkml").read_bytes()
    assert save(serve(folder), [], file=1)[1]["saved"] == "b.reviewed.upx"
    assert (folder / "b.inkml").read_bytes() == before
    assert request(serve(folder), "/api/page", {"file": 1, "page": 0})[1]["reviewed"]


@pytest.mark.parametrize("name", ["a.upx", "a.inkml"])
def test_a_file_that_changed_meanwhile_is_not_overwritten(serve, folder, name):
    server = serve(folder)
    version = save(server, [])[1]["version"]
    edited = (folder / name).read_bytes() + b"<!-- edited -->"
    (folder / name).write_bytes(edited)
    assert request(server, "/api/save", {"file": 0, "page": 0, "version": version, "labels": []})[0] == 409
    assert (folder / name).read_bytes() == edited


@pytest.mark.parametrize("labels", [[{"kind": "box", "strokes": [999]}], [{"kind": "", "strokes": [1]}], [3], None])
def test_bad_labels_write_nothing(serve, folder, labels):
    assert save(serve(folder), labels)[0] == 400
    assert not (folder / "a.upx").exists()


def test_scripts_need_the_token_too(serve, folder):
    server = serve(folder)
    assert request(server, "/scripts/wrong/start.js", **{"X-Token": ""})[0] == 403
    assert request(server, f"/scripts/{server.token}/../server.py")[0] == 404
