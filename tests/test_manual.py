"""What the manual promises of its own pages: the lessons, the reference and the citations."""

import re

import pytest
from lessons import NBS, cells_of, chain, pages

import ghostfwer_nb as gf
from ghostfwer_nb.manual.pages import DocstringRenderer

FOLDED = "jp-MarkdownHeadingCollapsed"


def prose_of(page):
    return "\n".join(cell["source"] for cell in cells_of(page) if cell["cell_type"] == "markdown")


def saved(cell, kind):
    return ["".join(output["data"][kind]) for output in cell.get("outputs", []) if kind in output.get("data", {})]


@pytest.mark.parametrize("page", chain(), ids=lambda page: page.stem)
def test_a_lesson_has_a_picture_before_the_package_code_and_ends_with_solved_exercises(page):
    cells = cells_of(page)
    picture = next(place for place, cell in enumerate(cells) if saved(cell, "image/png"))
    assert not any(cell["source"].startswith("#| exports") for cell in cells[:picture])

    start = next(place for place, cell in enumerate(cells) if cell["source"].startswith("## Exercises"))
    headings = [cell for cell in cells[start:] if cell["cell_type"] == "markdown" and cell["source"].startswith("#")]
    assert len(headings) in (2, 4)
    for solution in headings[1::2]:
        assert solution["source"] == "#### Solution" and solution["metadata"][FOLDED]
        assert "code" in [cell["cell_type"] for cell in cells[cells.index(solution) :][:3]]


def test_every_figure_is_saved():
    drawing = [(page, cell) for page in pages() for cell in cells_of(page) if "\nplt.show()" in cell["source"]]
    assert drawing and [page.stem for page, cell in drawing if not saved(cell, "image/png")] == []


def test_each_notebook_of_the_pipeline_shows_a_result_before_its_code():
    def opens_with_a_result(cells):
        is_code = [cell["source"].startswith("#| export") and "\ndef " in cell["source"] for cell in cells]
        return any(cell.get("outputs") for cell in cells[: [*is_code, True].index(True)])

    notebooks = list(NBS.glob("gwas/**/[!.]*.ipynb"))
    assert notebooks and [page.stem for page in notebooks if not opens_with_a_result(cells_of(page))] == []


def test_each_lesson_leads_to_the_next():
    lessons = chain()
    assert len(lessons) > 20
    assert [
        page.stem for page, then in zip(lessons, lessons[1:], strict=False) if then.name not in prose_of(page)
    ] == []


def test_a_folded_heading_has_a_cell_to_itself():
    folded = [cell["source"] for page in pages() for cell in cells_of(page) if cell["metadata"].get(FOLDED)]
    assert folded and all(re.fullmatch(r"#+ .*", source) for source in folded)


@pytest.mark.parametrize("page", chain(), ids=lambda page: page.stem)
def test_the_plumbing_hides_no_section_of_a_lesson(page):
    """A fold ends at a cell that starts with a higher heading, so one further down a cell would be folded too."""
    folded = False
    for source in (cell["source"] for cell in cells_of(page) if cell["cell_type"] == "markdown"):
        folded = source == "### The plumbing" or (folded and not source.startswith("## "))
        assert not (folded and "\n## " in source)


@pytest.mark.parametrize("name", [name for name in gf.__all__ if callable(getattr(gf, name))])
def test_the_reference_links_to_a_current_entry(name):
    (page,) = re.findall(rf"\[`{name}`\]\(([\w/]+\.ipynb)#{name.lower()}\)", prose_of(NBS / "reference.ipynb"))
    entries = [entry for cell in cells_of(NBS / page) for entry in saved(cell, "text/markdown")]
    assert DocstringRenderer(getattr(gf, name))._repr_markdown_() in entries


def test_no_entry_has_a_private_name_or_an_unread_section():
    entries = [entry for page in pages() for cell in cells_of(page) for entry in saved(cell, "text/markdown")]
    assert len(entries) > 50 and [entry for entry in entries if entry.startswith("### _") or "-----" in entry] == []


def test_every_citation_is_listed():
    """A citation is names and a year in brackets, and is matched by its first author and its year."""
    listed = set(re.findall(r"^- ([\w-]+) .*?\((\d{4})\)", prose_of(NBS / "cite.ipynb"), re.MULTILINE))
    pattern = r"([A-Z][a-z][\w-]*)(?:(?:,| and) [A-Z]\w+)*(?: et al\.)?(?: \(|, )((?:19|20)\d\d)[);]"
    texts = [cell["source"] for page in pages() if page.stem != "cite" for cell in cells_of(page)]
    cited = {work for text in texts for work in re.findall(pattern, text.split("_WORKS = ")[0])}
    assert cited == listed
