import pytest

from gapfield.harness.doc_tables import refreshed


def filled(folder, wish):
    (folder / "t.csv").write_text("month,method,rmse\nMay,idw,2\nMay,eofi,1.5\nApr,idw,4\n")
    page = folder / "page.md"
    page.write_text(f"Before\n<!-- table\nfrom: t.csv\n{wish}\n-->\n| stale |\n<!-- end -->\nAfter")
    page.write_text(text := refreshed(page, folder))
    assert refreshed(page, folder) == text
    assert text.startswith("Before\n") and text.endswith("\nAfter")
    return [line for line in text.splitlines() if line.startswith("|")]


def test_a_stale_table_is_written_afresh_in_the_order_of_its_rows(tmp_path):
    wish = """pivot: {index: month, columns: method, values: rmse}
columns: {month: Month, idw: IDW, eofi - idw: [Gain, +.1f]}
format: .2f
names: {Apr: April}"""
    assert filled(tmp_path, wish) == [
        "| Month | IDW | Gain |",
        "| --- | --: | --: |",
        "| May | 2.00 | -0.5 |",
        "| April | 4.00 |  |",
    ]


def test_a_choice_of_no_rows_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no rows"):
        filled(tmp_path, "where: rmse > 9\ncolumns: {rmse: RMSE}")
