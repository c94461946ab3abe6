from datetime import date

import pytest

from core.sentences import Unworded, sentence


def test_an_unknown_code_is_shown_as_it_was_stored():
    with pytest.warns(Unworded, match="gone.paid"):
        text = sentence("gone.paid", {"on": date(2024, 2, 29), "amount": "10.50"})
    assert text == (
        "Recorded as “gone.paid”, for which there is no wording. (amount: 10.50; on: 2024-02-29)"
    )


def test_a_record_that_lacks_a_value_is_shown_as_it_was_stored():
    with pytest.warns(Unworded):
        assert sentence("core.added") == "Recorded as “core.added”, for which there is no wording."


def test_no_other_test_passes_with_a_sentence_that_cannot_be_worded():
    with pytest.raises(Unworded):
        sentence("gone.paid")


def test_an_overpayment_of_the_first_release_reads_as_it_did():
    assert sentence("loan.overpaid", {"amount": "10.50"}) == (
        "10.50 was paid in beyond all that is owed, and goes back to the customer."
    )
    assert "The bank owes it" in sentence("loan.overpaid", {"amount": "10.50", "on": "2024-02-29"})
