"""The guards of the local server, against one that the tests start on loopback."""

import base64
import http.client
import json
from urllib.parse import urlsplit

import pytest

from mpe_report.review.web.server import MAX_REQUEST_BYTES
from tests.review.page import served
from tests.support import FIXTURES, HEADINGS, write

TABLE = HEADINGS + "Wi-Fi,802.11b,2437,20,3\n"


@pytest.fixture(scope="module")
def ask():
    with served() as address:
        assert urlsplit(address).hostname == "127.0.0.1"

        def request(path, body=None, **headers):
            connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
            connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json", **headers})
            response = connection.getresponse()
            answer = response.status, response.read().decode(errors="replace")
            connection.close()
            return answer

        yield request


def question(files, **settings):
    encoded = [{"name": name, "data": base64.b64encode(text.encode()).decode()} for name, text in files.items()]
    return json.dumps({"files": encoded, "settings": settings})


def test_only_its_own_page_is_answered(ask):
    body = question({"t.csv": TABLE})
    assert json.loads(ask("/api/preview", body)[1])["verdict"] == "pass"
    assert ask("/", Host="other.example")[0] == 403
    assert ask("/api/preview", body, Origin="http://other.example")[0] == 403
    assert ask("/api/preview", body, Origin="null")[0] == 403
    assert ask("/api/preview", body, **{"Content-Type": "text/plain"})[0] == 415


@pytest.mark.parametrize("path", ["/../server.py", "/%2e%2e/server.py", "/static/page.js", "/api/download/html"])
def test_no_other_file_is_served(ask, path):
    assert ask(path)[0] == 404


def test_an_upload_can_name_no_file_outside_itself(ask, tmp_path):
    secret = write(tmp_path / "secret.csv", TABLE.replace("802.11b", "Secret"))
    picture = f'[[pictures]]\nfile = "{(FIXTURES / "logo.svg").as_posix()}"\ncaption = "x"'
    for files, settings, cause in [
        ({"exhibit.toml": f'tables = ["{secret.as_posix()}"]'}, {}, "leads out"),
        ({"exhibit.toml": 'tables = ["../../secret.csv"]'}, {}, "leads out"),
        ({"t.csv": TABLE, "exhibit.toml": f'tables = ["t.csv"]\n{picture}'}, {}, "outside"),
        ({"t.csv": TABLE, "lab.toml": 'templates = ".."'}, {}, "not a folder inside"),
        ({"t.csv": TABLE}, {"tables": [str(secret)]}, "cannot name files"),
        ({"../t.csv": TABLE}, {}, "cannot be the name"),
        ({str(tmp_path / "t.csv"): TABLE}, {}, "cannot be the name"),
    ]:
        answer = ask("/api/preview", question(files, **settings))[1]
        assert cause in answer and "Secret" not in answer
    assert not (tmp_path / "t.csv").exists()


def test_oversized_and_malformed_requests(ask):
    status, answer = ask("/api/preview", b" " * (MAX_REQUEST_BYTES + 1))
    assert status == 422 and "over the limit" in answer
    assert ask("/api/preview", '{"files": 3}')[0] == 422
