"""The guards of the local server and the routes of the first release, against one that the tests start on loopback."""

import io
import zipfile
from urllib.parse import urlsplit

import pytest

from mpe_report.web.server import MAX_REQUEST_BYTES
from tests.reading_back import html_of, word_text
from tests.support import FIXTURES, HEADINGS, write
from tests.web.page import encoded, request

TABLE = HEADINGS + "Wi-Fi,802.11b,2437,20,3\nBluetooth,LE,2440,10,3\n"


def question(files, **settings):
    return {"files": encoded(files), "settings": settings}


def job(address, files, **more):
    return {"upload": request(address, "/page/upload", question(files))[1]["upload"], **more}


def test_only_its_own_page_is_answered(address):
    body = question({"t.csv": TABLE})
    assert urlsplit(address).hostname == "127.0.0.1"
    assert request(address, "/", Host="other.example")[0] == 403
    assert request(address, "api/preview", body, Origin="http://other.example")[0] == 403
    assert request(address, "/api/preview", body, Origin="null")[0] == 403
    assert request(address, "/api/preview", body, **{"Content-Type": "text/plain"})[0] == 415


@pytest.mark.parametrize("path", ["/../server.py", "/%2e%2e/server.py", "/static/page.js", "/api/download/html"])
def test_no_other_file_is_served(address, path):
    assert request(address, path)[0] == 404


@pytest.mark.parametrize("route", ["save", "lab/save", "lab/answer", "batch/build", "batch/reissue", "batch/lab"])
def test_writing_needs_the_secret(address, route):
    assert [request(address, f"{start}/page/{route}", {})[0] for start in ("", "/key-0", "/key-%C3%A9")] == [403] * 3
    assert urlsplit(address).path[5:-1].encode() not in request(address, "/open/0")[1] + request(address, "/")[1]


def test_an_upload_can_name_no_file_outside_itself(address, tmp_path):
    outside = write(tmp_path / "outside.csv", TABLE.replace("802.11b", "Outside"))
    named = f'tables = ["{outside.as_posix()}"]'
    picture = f'[[pictures]]\nfile = "{(FIXTURES / "logo.svg").as_posix()}"\ncaption = "x"'
    for files, settings, cause in [
        ({"exhibit.toml": named}, {}, "leads out"),
        ({"exhibit.toml": 'tables = ["../../outside.csv"]'}, {}, "leads out"),
        ({"t.csv": TABLE, "exhibit.toml": f'tables = ["t.csv"]\n{picture}'}, {}, "outside the"),
        ({"t.csv": TABLE, "lab.toml": 'templates = ".."'}, {}, "not a folder inside"),
        ({"t.csv": TABLE}, {"tables": [str(outside)]}, "cannot name files"),
        ({"t.csv": TABLE}, {"hosts": str(outside)}, "cannot name files"),
        ({"../t.csv": TABLE}, {}, "cannot be the name"),
        ({str(tmp_path / "t.csv"): TABLE}, {}, "cannot be the name"),
    ]:
        answer = str(request(address, "/api/preview", question(files, **settings))[1])
        assert cause in answer and "Outside" not in answer
    assert not (tmp_path / "t.csv").exists()
    edited = job(address, {"t.csv": TABLE}, edits=[{"path": ["tables"], "value": [str(outside)]}])
    assert request(address, "/page/sheets", edited)[1] == {"sheets": []}
    for project in (named, f'tables = ["t.csv"]\nhosts = "{outside.as_posix()}"'):
        tree = {"a/exhibit.toml": project, "a/t.csv": TABLE, "b/exhibit.toml": 'tables = ["../a/t.csv"]'}
        status, answer = request(
            address, "/page/exhibit", job(address, tree, session=project[-90:], member="exhibit/a")
        )
        assert status == 422 and "leads out" in str(answer)


def test_oversized_and_malformed_requests(address):
    status, answer = request(address, "/api/preview", b" " * (MAX_REQUEST_BYTES + 1))
    assert status == 422 and "over the limit" in answer["problems"][0]["message"]
    assert request(address, "/api/preview", {"files": 3})[0] == 422
    assert request(address, "/page/exhibit", {"upload": "gone"})[0] == 410
    assert "damaged" in str(request(address, "/page/unpack", encoded({"a.zip": "PK"})[0])[1])


@pytest.mark.parametrize("start", ["/", ""], ids=["at-the-root", "below-the-printed-address"])
def test_the_routes_of_the_first_release(address, start, tmp_path):
    def ask(route, body=None):
        return request(address, f"{start}api/{route}", body)[1]

    assert ask("start").keys() == {"followed", "examples", "methods", "layouts", "meanings"}
    assert "maximum dBm" in ask("start")["meanings"] and ask("version").keys() == {"version"}
    body = question({"t.csv": TABLE}, device={"model": "M-1"}, report={"date": "2026-03-02"}, distance=None)
    answer = ask("preview", body)
    assert answer.keys() == {"problems", "tables", "settings", "radios", "verdict", "margins", "findings", "html"}
    # 23 and 13 dBm over 4π(20 cm)²
    assert answer["margins"][:2] == [
        ["fcc-mpe", "Wi-Fi + Bluetooth", "0.04366", "13.59", "pass"],
        ["fcc-mpe", "Wi-Fi", "0.03969", "14.01", "pass"],
    ]
    assert answer["tables"][0]["columns"][3].keys() == {"place", "heading", "meaning", "unit", "origin", "key"}
    assert ask("preview", question({"t.csv": TABLE.replace("20", "x")}))["problems"][0]["place"] == "t.csv, D2"
    assert "0.04366" in word_text(ask("download/docx", body))
    zipfile.ZipFile(io.BytesIO(ask("download/zip", body))).extractall(tmp_path)
    assert html_of(tmp_path / "exhibit") == answer["html"]
    drafts = question({"old.html": answer["html"], "new.csv": TABLE.replace("20", "21")})
    assert "20 → 21 dBm" in ask("redline", drafts)["html"]


def test_an_audit_of_a_result_finds_an_altered_ratio(address):
    table = job(address, {"t.csv": TABLE}, edits=[{"path": ["ground_reflection"], "value": True}])
    result = request(address, "/page/download", {**table, "kind": "json"})[1]
    altered = result.replace(b'"ratio": 0.1016', b'"ratio": 0.0916')  # 2.56 × 0.03969
    audits = [request(address, "/page/audit", encoded({"t.json": each})[0])[1] for each in (result, altered)]
    assert [each["outcome"] for each in audits] == ["confirmed", "differs"]
    assert "ground reflection" in audits[0]["html"] and "understated" in audits[1]["summary"]
