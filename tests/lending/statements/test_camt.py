import re
from datetime import date
from decimal import Decimal

import pytest

from core.tables import TableError
from lending.importers.camt import read_camt
from lending.services.statement_content import BankLine
from tests.support.fuzzing import fuzz
from tests.support.statements import OURS, THEIRS, camt, line

ON = "2024-02-15"
PAID = line(ON, "1062.00", id="B-1", name="UAB Ąžuolas & Co", account=THEIRS, reference="RF18")
BATCH = line(ON, "30", id="B-2", parts=[line(ON, "10", details="a"), line(ON, "20", details="b")])
LINES = [PAID, BATCH, line("2024-02-16", "-0.70", details="Fee"), line(ON, "5", status="PDNG")]
SAMPLE = camt(*LINES, opening="-100.00")


@pytest.mark.parametrize("version", range(2, 9))
def test_every_version_gives_the_same_lines(version):
    (statement,) = read_camt(camt(*LINES, opening="-100.00", version=version))
    assert (statement.account, statement.currency) == (OURS, "EUR")
    assert (statement.opening, statement.closing) == (-100, Decimal("991.30"))
    assert (statement.first_on, statement.last_on) == (date(2024, 2, 15), date(2024, 2, 16))
    assert statement.lines[0] == BankLine(
        on=date(2024, 2, 15),
        amount=Decimal(1062),
        party_name="UAB Ąžuolas & Co",
        party_account=THEIRS,
        reference="RF18",
        bank_reference="B-1",
    )
    rest = [(str(one.amount), one.details) for one in statement.lines[1:]]
    assert rest == [("10.00", "a"), ("20.00", "b"), ("-0.70", "Fee")]


TEXT = SAMPLE.decode()
WAYS = {
    "mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
    "cp1257": TEXT.replace("UTF-8", "windows-1257").encode("cp1257"),
    "indented": TEXT.replace("><", ">\r\n  <").encode(),
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1c:", TEXT).replace("xmlns", "xmlns:c").encode(),
    "enveloped": re.sub("(<Document.*)", r"<Envelope><AppHdr/>\1</Envelope>", TEXT).encode(),
    "previous-closing": SAMPLE.replace(b"OPBD", b"PRCD"),
    "middle-page": SAMPLE.replace(b"OPBD", b"ITBD").replace(b"CLBD", b"ITBD"),
    "five-decimals": SAMPLE.replace(b">0.70<", b">.70000<"),
    "times": re.sub(r"<Dt>([\d-]+)</Dt>", r"<DtTm>\1T00:30:00+02:00</DtTm>", TEXT).encode(),
    "value-dates": SAMPLE.replace(b"BookgDt", b"ValDt"),
    "other-id": re.sub(r"<IBAN>(\w+)</IBAN>", r"<Othr><Id>\1</Id></Othr>", TEXT).encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_ways_in_which_banks_write_it(way):
    assert read_camt(WAYS[way]) == read_camt(SAMPLE)


def test_a_file_may_hold_several_statements():
    second = re.search(b"<Stmt>.*</Stmt>", camt(line(ON, "7"), currency="USD"))[0]
    found = read_camt(SAMPLE.replace(b"</Stmt>", b"</Stmt>" + second))
    assert [(one.currency, len(one.lines)) for one in found] == [("EUR", 4), ("USD", 1)]


def test_a_batch_whose_parts_do_not_add_up_stays_whole_and_names_nobody():
    (statement,) = read_camt(camt(BATCH | {"amount": "29"}))
    assert [(one.amount, one.details) for one in statement.lines] == [(29, "")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (camt(PAID, closing="1062.01"), "lead to 1,062.00.*closes with 1,062.01"),
        (SAMPLE[:-40], "cut short"),
        (SAMPLE.replace(b"Stmt>", b"Rpt>"), "camt.052"),
        (b"<html><body>Sign in</body></html>", "not an account statement"),
        (SAMPLE.replace(b">0.70<", b">0,70<"), "Ntry/Amt.*0,70"),
        (SAMPLE.replace(b">0.70<", b">0.701<"), "Ntry/Amt"),
        (SAMPLE.replace(b"2024-02-16", b"2024-02-30"), "BookgDt"),
        (SAMPLE.replace(b'"EUR">0.70', b'"USD">0.70'), "does not add up"),
        (re.sub(b"<Bal>.*</Bal>", b"", SAMPLE), "Stmt/Bal"),
        (SAMPLE.replace(b"<Document", b"<!DOCTYPE a><Document"), "DOCTYPE"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        read_camt(content)


def test_any_file_gives_statements_or_a_refusal():
    outsized = [b"<a>" * 200_000, b"<Stmt>" + b"<Bal/>" * 600_000, b"<Ntry/>" * 100_000]
    samples = [SAMPLE, camt(*LINES, version=8)]
    fuzz(read_camt, samples, refusals=TableError, hostile=outsized, runs=1000)
