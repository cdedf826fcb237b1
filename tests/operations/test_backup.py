"""A backup holds everything, and one from any earlier release opens."""

import hashlib
import json
import zipfile
from pathlib import Path

import pytest
import requests

from tests.service import PASSWORD, configured_service

pytestmark = pytest.mark.queue

# Each was written by the release that it is named after, with `save_a_release.py`. Never change one.
RELEASES = sorted(Path(__file__).with_name("releases").glob("*.zip"))


def rows_in(backup):
    with zipfile.ZipFile(backup) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}


def tms(service, *words):
    done = service.tms(*map(str, words))
    assert done.returncode == 0, done.stderr


def test_every_row_goes_from_sqlite_to_the_other_database_and_back(tmp_path):
    """The other is PostgreSQL if DATABASE_URL is set, and else a second SQLite."""
    backups = [RELEASES[-1]]
    for step, own in enumerate([{"DATABASE_URL": ""}, {}, {"DATABASE_URL": ""}]):
        (folder := tmp_path / str(step)).mkdir()
        with configured_service(folder, **own) as service:
            tms(service, "restore", backups[-1])
            backups.append(folder / "backup.zip")
            tms(service, "backup", backups[-1])
    assert rows_in(backups[1]) == rows_in(backups[2]) == rows_in(backups[3])
    assert rows_in(backups[3])["workers.chunk.jsonl"] and backups[3].stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("saved", RELEASES, ids=lambda path: path.stem)
def test_what_a_release_stored_opens_whole_and_still_runs(saved, tmp_path):
    expected = json.loads(saved.with_suffix(".json").read_text())
    with configured_service(tmp_path) as service:
        tms(service, "restore", saved)
        service.start()
        browser = requests.Session()
        browser.get(f"{service.url}/accounts/login/")
        form = {
            "username": "admin",
            "password": PASSWORD,
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        browser.post(f"{service.url}/accounts/login/", form, allow_redirects=False)
        for path, digest in expected["digests"].items():
            assert hashlib.sha256(service.call("GET", path).content).hexdigest() == digest, path
        for page in expected["pages"]:
            answer = browser.get(service.url + page)
            assert answer.ok and "/accounts/login/" not in answer.url, page
        for system, flow in expected["flows_m3_s"].items():
            solved = service.run(kind="solve", system=int(system))["modes"]["fire"]["components"]
            assert solved["pump"]["flow_m3_s"] == pytest.approx(flow, rel=1e-3)
        assert (
            service.finished(service.post(f"jobs/{expected['cancelled']}/retry/")["id"])["status"]
            == "succeeded"
        )

        tms(service, "backup", tmp_path / "while-running.zip")
        assert len(rows_in(tmp_path / "while-running.zip")["workers.job.jsonl"]) > len(
            rows_in(saved)["workers.job.jsonl"]
        )
        service.stop()
        assert "overwrites nothing" in service.tms("restore", str(saved)).stderr


def test_a_damaged_or_newer_backup_restores_nothing_and_a_good_one_can_follow(tmp_path):
    def changed(name, change):
        with zipfile.ZipFile(RELEASES[-1]) as source, zipfile.ZipFile(tmp_path / "bad.zip", "w") as copy:
            for each in source.namelist():
                copy.writestr(each, change(source.read(each)) if each == name else source.read(each))
        return service.tms("restore", "bad.zip")

    with configured_service(tmp_path) as service:
        short = changed("workers.job.jsonl", lambda rows: rows.partition(b"\n")[2])
        assert (short.returncode, "Nothing was restored" in short.stderr) == (2, True)
        assert (
            "Upgrade"
            in changed("manifest.json", lambda text: text.replace(b"0001_initial", b"0999_later")).stderr
        )
        tms(service, "restore", RELEASES[-1])
