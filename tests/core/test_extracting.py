from core.translations.extracting import marked_in


def test_a_string_marked_inside_an_f_string_is_found(tmp_path):
    (tmp_path / "core").mkdir()
    (tmp_path / "core" / "page.py").write_text("title = f\"{_('Statement')} {number}\"\n")
    assert {marked.text for marked in marked_in(tmp_path, "core")} == {"Statement"}
