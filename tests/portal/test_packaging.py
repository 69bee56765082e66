"""IonDock as it is installed: from a wheel or a git URL, with pinned dependencies."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.portal import Portal

CHECKOUT = Path(__file__).parents[2]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
LOCKS = {"requirements.txt": None, "requirements-s3.txt": "s3", "requirements-dev.txt": "dev"}


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """What Docker's build would be given: the paths that .dockerignore lets through."""
    folder = tmp_path_factory.mktemp("source")
    for name in re.findall(r"^!(.+)$", (CHECKOUT / ".dockerignore").read_text(), re.MULTILINE):
        if (CHECKOUT / name).is_dir():
            shutil.copytree(CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(CHECKOUT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=source)
    return next(folder.glob("*.whl"))


def install(target, folder) -> Path:
    """Into a new environment that borrows this one's dependencies, but cannot see the checkout."""
    venv.create(folder, symlinks=True)
    next(folder.glob("lib/*/site-packages")).joinpath("borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    run(folder / "bin" / "python", "-m", "pip", "install", "--no-cache-dir", *offline, target, cwd=folder)
    return folder


def installed_files(environment):
    packages = next(environment.glob("lib/*/site-packages"))
    return {path.relative_to(packages).as_posix() for path in packages.rglob("*") if path.is_file()}


def test_the_wheel_has_three_packages_and_all_their_files(wheel, source):
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    files = {path.relative_to(source).as_posix() for path in source.glob("*/**/*") if path.is_file()}
    assert {name.partition("/")[0] for name in names} == {"portal", "submissions", "validators"}
    assert names == {re.sub(r"^(?=templates/|static/)", "portal/", name) for name in files}


def test_an_installed_wheel_serves_pages_with_all_their_assets(wheel, tmp_path):
    command = install(wheel, tmp_path / "venv") / "bin" / "iondock"
    with Portal(tmp_path / "elsewhere", command=command) as portal:
        assert portal.python("import validators; print(validators.__file__)").startswith(str(tmp_path))
        visitor = portal.api()
        for page in ("/", "/accounts/signup/"):
            assets = re.findall(r'"(/static/[^"]+)"', visitor.get(page).text)
            assert "/static/css/site.css" in assets
            assert [asset for asset in assets if not visitor.get(asset).ok] == []


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_git_url_installs_the_same_files(wheel, source, tmp_path):
    repository = shutil.copytree(source, tmp_path / "repository")
    shutil.copy(CHECKOUT / ".gitignore", repository)
    git = ["git", "-C", repository, "-c", "user.name=Tests", "-c", "user.email=tests@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]):
        run(*git, *words)
    environment = install(f"git+{repository.as_uri()}", tmp_path / "venv")
    assert installed_files(environment) >= set(zipfile.ZipFile(wheel).namelist())


def test_nothing_brings_in_the_unrelated_distribution_named_validators():
    assert "validators" not in {canonicalize_name(found.name) for found in distributions()}
    assert not re.search(r"^validators==", (CHECKOUT / "requirements-dev.txt").read_text(), re.MULTILINE)


@pytest.mark.parametrize(("lock", "extra"), LOCKS.items())
def test_pins_are_exact_name_no_host_and_satisfy_pyproject(lock, extra):
    lines = (CHECKOUT / lock).read_text().splitlines()
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line)] == []
    pinned = {pin.name: next(iter(pin.specifier)).version for pin in map(Requirement, lines)}
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"].get(extra, [])):
        if wanted.name != "iondock":
            assert wanted.name in pinned, "Run `make lock`."
            assert pinned[wanted.name] in wanted.specifier, "Run `make lock`."
