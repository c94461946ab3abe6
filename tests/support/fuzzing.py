"""Seeded fuzzing of a parser, in a child process with capped memory and CPU time.

    def test_any_statement_gives_a_result_or_a_refusal():
        fuzz(lambda content: list(read_statement(content)), [SAMPLE], refusals=ValidationError)

Samples are all bytes or all text; a ZIP is also damaged inside its members. `hostile` inputs are
tried as they are. The parser must not use the database. FUZZ_SEED and FUZZ_RUNS widen the search.
"""

import io
import os
import random
import re
import resource
import signal
import tempfile
import traceback
import zipfile
from itertools import chain
from pathlib import Path

import pytest

MEGABYTES = 300  # above what the test process holds already
CPU_SECONDS = 10  # for one input

TOKENS = [
    *("", " ", "\0", "\n", "\r", "\t", ",", ";", ".", '"', "'", "-", "−", "%", "=", "/", "\\"),
    *("0", "-1", "00", "31", "1e999", "1E-999", "9" * 30, "9" * 5000, "NaN", "Infinity", "²", "٣"),
    *("0000-00-00", "2023-02-29", "9999-12-31", "0001-01-01", "2022M13", "1,234", "1.2.3"),
    *("<", ">", "</", "<a>", "&", "&#0;", "&x;", "<![CDATA[", "<!DOCTYPE a>", "sep="),
    *("{", "}", "[", "]", "[]", "{}", "null", "true", "\ufeff", "\xa0", "ž", "İ", "😀", "%(a)s"),
]
_WORD = re.compile(rb"[0-9][0-9.,:-]*|[A-Za-z]+")


def _changed(content, rng):
    start = rng.randint(0, len(content))
    end = start + rng.choice([0, 1, 1, 2, 8, 60])
    token = rng.choice(TOKENS).encode()
    match rng.randrange(10):
        case 0:
            return content[:start]
        case 1:
            middle = rng.randbytes(end - start)
        case 2:
            middle = content[start:end] * rng.choice([0, 2, 50, 2000])
        case 3 | 4:
            middle = token
        case _:
            # A whole word or number, which leaves the syntax around it standing.
            if word := _WORD.search(content, start):
                start, end = word.span()
            middle = token if rng.random() < 0.7 else rng.choice([b"", *_WORD.findall(content)])
    return content[:start] + middle + content[end:]


def _changed_inside(content, rng):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w") as new,
    ):
        chosen = rng.choice(old.namelist())
        for name in old.namelist():
            new.writestr(name, _changed(old.read(name), rng) if name == chosen else old.read(name))
    return out.getvalue()


def mutations(samples, runs, seed):
    rng = random.Random(seed)
    for _ in range(runs):
        sample = rng.choice(samples)
        content = sample.encode() if isinstance(sample, str) else sample
        inside = content.startswith(b"PK\x03\x04") and rng.random() < 0.8
        for _ in range(rng.choice([1, 1, 2, 4])):
            content = (_changed_inside if inside else _changed)(content, rng)
        yield content.decode(errors="replace") if isinstance(sample, str) else content


def _cap_memory(megabytes):
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + megabytes * 2**20,) * 2)


def _try_all(parse, samples, inputs, refusals, folder, cpu_seconds):
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    for number, content in enumerate(chain(samples, inputs)):
        (folder / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
        try:
            parse(content)
        except refusals as refusal:
            if number < len(samples) or not str(refusal).strip():
                raise AssertionError("A sample was refused, or a refusal says nothing") from refusal


def fuzz(
    parse, samples, *, refusals, hostile=(), runs=300, megabytes=MEGABYTES, cpu_seconds=CPU_SECONDS
):
    """Fail unless every input gives a result or one of `refusals`, within the caps."""
    if not Path("/proc/self/statm").exists():
        pytest.skip("capping memory needs Linux")
    runs, seed = int(os.environ.get("FUZZ_RUNS", runs)), os.environ.get("FUZZ_SEED", "1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if (child := os.fork()) == 0:
            try:
                _cap_memory(megabytes)
                inputs = chain(hostile, mutations(samples, runs, seed))
                _try_all(parse, samples, inputs, refusals, folder, cpu_seconds)
                os._exit(0)
            except BaseException:
                (folder / "fault").write_text(traceback.format_exc(), errors="replace")
            finally:
                os._exit(1)
        if status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
            pytest.fail(_account(folder, status), pytrace=False)


def _account(folder, status):
    if (folder / "fault").exists():
        fault = (folder / "fault").read_text()[-3000:]
    else:
        fault = "Out of CPU time" if status == -signal.SIGPROF else f"Ended with status {status}"
    content = (folder / "input").read_bytes()
    return f"{fault}\nThe input had {len(content)} bytes and began {content[:600]!r}"
