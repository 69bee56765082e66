import json
import subprocess
import sys

import pytest

from portal.cli import main
from tests.support.projects import contents

WITHOUT_DJANGO = "import sys; sys.modules['django'] = None; from portal.cli import main; sys.exit(main())"


def test_the_page_is_written_beside_the_usual_report_and_without_django(tmp_path):
    (tmp_path / "run.mzML").write_bytes(contents().mzml)
    command = [
        sys.executable,
        "-c",
        WITHOUT_DJANGO,
        "validate",
        "run.mzML",
        "--json",
        "--html",
        "report.html",
    ]

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)

    assert json.loads(done.stdout)["verdict"] == "accepted"
    assert '"base_peak":{"time_seconds":[0.0,900.0]' in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("target", ["run.mzML", "nowhere/report.html"])
def test_a_page_that_would_replace_data_or_has_no_folder_is_a_wrong_call(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.mzML").write_bytes(b"data")

    with pytest.raises(SystemExit) as stopped:
        main(["validate", "--html", target, "run.mzML"])

    assert stopped.value.code == 2
    assert (tmp_path / "run.mzML").read_bytes() == b"data"
