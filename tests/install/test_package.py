"""The installed `ratebook` command, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.install.main_flow import recalculate_the_qualifying_contract
from tests.support.installations import Installation, printed_password
from tests.support.shared import ROOT

pytestmark = [pytest.mark.sqlite, pytest.mark.program("git")]


def run(*line, cwd):
    done = subprocess.run(list(map(str, line)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A repository of the files that git would commit from this checkout."""
    copy = tmp_path / "source"
    listed = run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(lambda name: (ROOT / name).is_file(), listed.splitlines()):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    git = ["git", "-c", "user.name=Tests", "-c", "user.email=tests@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        run(*git, *step, cwd=copy)
    return copy


def wheel(repository):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=repository)
    return next(repository.glob("dist/*.whl"))


def git_url(repository):
    return f"git+{repository.as_uri()}"


def install(requirement, folder):
    """Into a new environment. It borrows this one's libraries, so that no network is needed."""
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder.parent)
    packages = sysconfig.get_path("purelib", vars={"base": folder})
    with open(f"{packages}/libraries.pth", "w") as file:
        file.write(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-build-isolation"]
    run(folder / "bin/python", "-m", "pip", "install", *offline, requirement, cwd=folder)
    return folder / "bin/ratebook"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_command_runs_the_demo_and_the_main_job(source, repository, tmp_path):
    command = install(source(repository), tmp_path / "environment")
    shutil.rmtree(repository)
    with Installation(tmp_path / "home", [command]).serving("demo") as (web, output):
        lithuanian = web.get("/accounts/login/", headers={"Accept-Language": "lt"})
        assert "Prisijung" in lithuanian.text
        assert ".verdict" in web.get("/static/core/ratebook.css").text
        recalculate_the_qualifying_contract(web, printed_password(output))
        assert "Sutartys" in web.get("/", headers={"Accept-Language": "lt"}).text
