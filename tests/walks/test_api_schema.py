"""Schemathesis calls every API operation over the demo, with seeded, generated input."""

import subprocess
import sys

import pytest
from django.core.management import call_command

from tests.support.api import token_for

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/calculations/index-ratio/" in (tmp_path / "schema.yaml").read_text()


@pytest.mark.timeout(1800)
def test_no_call_ends_in_a_server_error_or_strays_from_the_schema(processes, demo, tmp_path):
    token = token_for(demo.administrator)
    url = processes.serve().url
    options = {
        "--header": f"Authorization: Bearer {token}",
        "--checks": ",".join(CHECKS),
        "--phases": "fuzzing",
        "--max-examples": "15",
        "--seed": "1",
        "--generation-database": "none",
        "--suppress-health-check": "all",
        "--request-timeout": "120",
        "--warnings": "off",
    }
    line = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/api/v1/schema/?format=json"]
    line += [f"{name}={value}" for name, value in options.items()]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    if done.returncode:
        pytest.fail(done.stdout + done.stderr, pytrace=False)
