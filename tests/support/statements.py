"""camt.053 files for tests, written as each version of the standard has them."""

from decimal import Decimal
from xml.sax.saxutils import escape

from core.imports.running import run_import
from lending.models import StatementLine

OURS = "LT601010012345678901"
THEIRS = "LT121000011101001000"
ANOTHERS = "PL61109010140000071219812874"


def _tag(path, content):
    for name in reversed(path.split("/")):
        content = content and f"<{name}>{content}</{name}>"
    return content


def _money(amount, currency):
    amount = Decimal(amount)
    mark = _tag("CdtDbtInd", "DBIT" if amount < 0 else "CRDT")
    return f'<Amt Ccy="{currency}">{abs(amount)}</Amt>', mark


def _transaction(line, version, currency):
    amount, mark = _money(line["amount"], currency)
    side = "Dbtr" if (Decimal(line["amount"]) > 0) != bool(line.get("reversal")) else "Cdtr"
    party = _tag(f"{side}/Pty/Nm" if version >= 7 else f"{side}/Nm", escape(line.get("name", "")))
    return _tag(
        "TxDtls",
        _tag("Refs/EndToEndId", "NOTPROVIDED")
        + (amount + mark if version >= 3 else _tag("AmtDtls/TxAmt", amount))
        + _tag("RltdPties", party + _tag(f"{side}Acct/Id/IBAN", line.get("account", "")))
        + _tag(
            "RmtInf",
            _tag("Ustrd", escape(line.get("details", "")))
            + _tag("Strd/CdtrRefInf/Ref", line.get("reference", "")),
        ),
    )


def _entry(line, version, currency):
    parts = "".join(_transaction(part, version, currency) for part in line.get("parts", [line]))
    return _tag(
        "Ntry",
        "".join(_money(line["amount"], currency))
        + _tag("RvslInd", "true" if line.get("reversal") else "")
        + _tag("Sts/Cd" if version >= 7 else "Sts", line.get("status", "BOOK"))
        + _tag("BookgDt/Dt", str(line["on"]))
        + _tag("AcctSvcrRef", line.get("id", ""))
        + _tag("BkTxCd/Prtry/Cd", "MK")
        + _tag("NtryDtls", parts),
    )


def line(on, amount, **fields):
    """`fields`: id, name, account, reference, details, reversal, status, parts (a batch)."""
    return {"on": on, "amount": amount, **fields}


def camt(*lines, account=OURS, opening="0", closing=None, currency="EUR", version=2):
    days = sorted(str(one["on"]) for one in lines)
    moved = sum(Decimal(one["amount"]) for one in lines if "status" not in one)
    ends = [("OPBD", opening, days[0]), ("CLBD", closing or Decimal(opening) + moved, days[-1])]
    balances = "".join(
        _tag(
            "Bal",
            _tag("Tp/CdOrPrtry/Cd", kind) + "".join(_money(amount, currency)) + _tag("Dt/Dt", on),
        )
        for kind, amount, on in ends
    )
    head = _tag("CreDtTm", f"{days[-1]}T23:30:00")
    statement = _tag(
        "Stmt",
        _tag("Id", "S-1")
        + head
        + _tag("Acct", _tag("Id/IBAN", account) + _tag("Ccy", currency))
        + balances
        + "".join(_entry(one, version, currency) for one in lines),
    )
    body = _tag("BkToCstmrStmt", _tag("GrpHdr", _tag("MsgId", "M-1") + head) + statement)
    root = f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.0{version}">'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}{body}</Document>'.encode()


def take_in(by, *lines, options=None, **statement):
    return run_import("statement", camt(*lines, **statement), by=by, options=options)


def last_line():
    return StatementLine.objects.latest("pk")


def received(facility):
    """What the journal says came in, less what corrections took back."""
    rows = facility.journal.filter(posting="receipt")
    return sum(row.amount if row.debit == "settlement" else -row.amount for row in rows)
