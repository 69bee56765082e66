"""The download script, run by a real shell against a portal on loopback."""

import hashlib
import os
import shutil
import subprocess

import pytest

from submissions.services import tokens
from submissions.storage.blobs import local_copy
from tests.submissions.curation.helpers import reviewer_of
from tests.support.projects import contents, pages_as
from validators.synthetic.spectra import tissue_section
from validators.synthetic.spectra_files import write_imzml

pytestmark = pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")

ODD_NAMES = ("it's $HOME `id` $(id); [1] {a,b} #%20&*.txt", "-o.txt", "a folder/数据.txt")


@pytest.fixture
def download(live_server, settings, tmp_path):
    settings.SITE_URL = live_server.url

    def run(client, project, **variables):
        script = client.get(f"/datasets/{project.accession}/download.sh").content
        (tmp_path / "download.sh").write_bytes(script)
        env = {"PATH": os.environ["PATH"], **variables}
        return subprocess.run(
            ["sh", "download.sh", "out"], cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120
        )

    return run


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def leave_unfinished(tmp_path, whole, part):
    (tmp_path / "out.unfinished").mkdir(exist_ok=True)
    (tmp_path / "out.unfinished" / hashlib.sha256(whole).hexdigest()).write_bytes(part)


def test_every_part_arrives_under_its_own_name(deposit, download, owner, tmp_path_factory, tmp_path):
    image = write_imzml(tmp_path_factory.mktemp("image") / "section.imzML", tissue_section(2, 2))
    files = dict.fromkeys(ODD_NAMES, b"Notes.\n") | files_in(image.parent)
    project = deposit.draft("Liver proteome", files=files)

    done = download(reviewer_of(project, owner), project)

    assert done.returncode == 0, done.stderr
    assert files_in(tmp_path / "out") == {**files, "run.mzML": contents().mzml}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["download.sh", "out"]


def test_it_resumes_mends_and_verifies(deposit, download, tmp_path):
    project, whole, target = deposit.public("Liver proteome"), contents().mzml, tmp_path / "out/run.mzML"
    for left in (b"wrong bytes", whole + b"too many"):
        leave_unfinished(tmp_path, whole, left)
        assert download(pages_as(), project).returncode == 0
        assert target.read_bytes() == whole
        target.write_bytes(b"changed since")

    # With the stored start spoilt, only a download that resumes past it can succeed.
    with local_copy(hashlib.sha256(whole).hexdigest()) as stored:
        stored.chmod(0o600)
        stored.write_bytes(bytes(100) + whole[100:])
    refused = download(pages_as(), project)
    assert (refused.returncode, "Not downloaded: run.mzML" in refused.stderr) == (1, True)
    leave_unfinished(tmp_path, whole, whole[:100])
    assert download(pages_as(), project).returncode == 0
    assert target.read_bytes() == whole
    assert "run.mzML" not in download(pages_as(), project).stdout


def test_a_member_needs_a_token_before_publication(deposit, download, owner):
    project = deposit.draft("Liver proteome")
    assert download(pages_as(owner), project).returncode == 1
    token = tokens.create_token(user=owner, name="Script")
    assert download(pages_as(owner), project, IONDOCK_TOKEN=token).returncode == 0
