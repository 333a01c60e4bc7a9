"""Genes, groups, blocks, weights, annotations, people and matrices, as people save them."""

import gzip

import numpy as np
import pandas as pd
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reading.tables import read_blocks, read_genes, read_group_table, read_people, read_values
from ghostfwer_nb.gwas.sources.opening import open_source
from ghostfwer_nb.studies.simulation.simulator import ar1
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort, toy_panel, variant_table

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
VARIANTS = variant_table(1, np.array([10, 20, 30])).assign(id=["rs1", "rs2", "rs3"])
SIGMA = np.array([[1, 0.5, -0.1], [0.5, 1, 0.25], [-0.1, 0.25, 1]])


def rows(table):
    return table.reset_index().drop(columns="index", errors="ignore").to_numpy().tolist()


def matrix(path):
    return np.asarray(gf.read_ld(path, VARIANTS, 500).parts[0].matrix).tolist()


TABLES = {
    "genes": (
        "chrom start end gene|1 100 200 ÄB1|2 300 400 CD2",
        lambda path: rows(read_genes(path)),
        [["1", 100, 200, "ÄB1"], ["2", 300, 400, "CD2"]],
    ),
    "blocks": ("chr start end|1 10 20|1 20 30", lambda path: rows(read_blocks(path)), [["1", 10, 20], ["1", 20, 30]]),
    "groups": ("SNP group|rs1 A|rs2 B", lambda path: rows(read_group_table(path)), [["rs1", "A"], ["rs2", "B"]]),
    "weights": ("SNP w|rs1 1.5|rs2 0.25", lambda path: rows(read_values(path, "t")), [["rs1", 1.5], ["rs2", 0.25]]),
    "people": ("FID IID|f1 a|f2 b", lambda path: rows(read_people(path)), [["f1", "a"], ["f2", "b"]]),
    "matrix": ("id rs3 rs1 rs2|rs3 1 -0.1 0.25|rs1 -0.1 1 0.5|rs2 0.25 0.5 1", matrix, SIGMA.tolist()),
}
SAVED = {
    "plain": lambda text: text,
    "blanks": lambda text: text.replace("\t", "   "),
    "commas": lambda text: text.replace("\t", ", "),
    "semicolons": lambda text: text.replace("\t", ";").replace(".", ","),
    "quoted": lambda text: "".join('"' + line.replace("\t", '","') + '"\n' for line in text.splitlines()),
    "title": lambda text: "The SNP list: start of my work, 14 May\n\n" + text,
    "padded title": lambda text: "Made on Monday;;;\n;;;\n" + text.replace("\t", ";"),
    "comments": lambda text: "# one id a line, by chr\n" + text.replace("\n", "\n# a remark\n", 1) + "# the end\n",
    "CRLF without the last": lambda text: text.strip().replace("\n", "\r\n"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "code page": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "trailing delimiter": lambda text: text.replace("\n", "\t\n"),
}


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (path := tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("name", TABLES)
def test_every_table_in_every_form(saved, name, form):
    text, read, expected = TABLES[name]
    lines = text.replace(" ", "\t").split("|")
    assert read(saved(SAVED[form]("\n".join(lines) + "\n"))) == expected
    assert read(saved(SAVED[form]("\n".join(lines[1:]) + "\n"))) == expected


@pytest.mark.parametrize("name", TABLES)
def test_a_column_of_text_does_no_harm(saved, name):
    text, read, expected = TABLES[name]
    header, *lines = text.replace(" ", "\t").split("|")
    assert read(saved(f"my remark\t{header}\n" + "".join(f"as before\t{line}\n" for line in lines))) == expected
    assert read(saved(f"{header}\tremark\n" + "".join(f"{line}\tas before\n" for line in lines))) == expected


def test_annotations_in_every_spelling(saved):
    text = 'SNP,CHR,coding,cadd,distance,gene\nrs1,1,TRUE,18.2,"7,327",A\nrs2,1,false,#N/A,950,B\n'
    table = read_values(saved(text), "table")
    assert list(table) == ["coding", "cadd", "distance"]
    assert np.array_equal(table, [[1, 18.2, 7327], [0, np.nan, 950]], equal_nan=True)
    with pytest.raises(ValueError, match="'high'"):
        read_values(saved("SNP w\nrs1 1\nrs2 2\nrs3 high\n"), "table")


@pytest.mark.parametrize(
    "text",
    [
        "Gene stable ID\tChromosome/scaffold name\tGene start (bp)\tGene end (bp)\tGene name\nE1\t1\t5\t9\tA\n",
        "1\t5\t9\t-1\tA\n",
        "1 5 9 + A\n",
        "V1,V2,V3,V4\n1,5,9,A\n",
    ],
)
def test_other_lists_of_genes(saved, text):
    assert rows(read_genes(saved(text))) == [["1", 5, 9, "A"]]


def test_an_unknown_header_is_told_which_names_are_known(saved):
    with pytest.raises(ValueError, match="start or chrom_start"):
        read_genes(saved("Chromosom\tAnfang\tEnde\tGen\n1\t5\t9\tA\n"))


def test_what_a_side_table_loses_is_in_the_record(sumstats, panel, saved):
    groups = pd.Series(np.where(panel.variants.index < 390, panel.variants.index // 25, np.nan), panel.variants.id)
    weights = panel.variants[["id"]].assign(weight=1.0, gene="A", cadd=2.0)
    said = " ".join(gf.run(sumstats, panel.prefix, groups=groups, weights=weights, progress=False).record()["warnings"])
    assert "10 variant(s) have no group" in said and "gene of the table of weights" in said and "not cadd" in said


def test_a_table_of_groups_gives_its_own_blocks(sumstats, panel, tmp_path):
    first = gf.run(sumstats, panel.prefix, tmp_path, progress=False).groups
    again = gf.run(sumstats, panel.prefix, blocks=tmp_path / "groups.tsv", progress=False).groups
    assert again.group.tolist() == first.group.tolist()


def test_a_bed_file_says_where_its_blocks_end(panel, tmp_path):
    (bed := tmp_path / "blocks.bed").write_text("chr1\t999\t10999\nchr1\t12999\t20999\n")
    groups = gf.prepare(panel.prefix, tmp_path / "store", blocks=bed, progress=False).variants().group
    assert groups[0] == "1:1000-10000"


@pytest.fixture
def families(panel, tmp_path):
    """The panel as two families, whose people have the same numbers."""
    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "panel").write().prefix
    prefix.with_suffix(".fam").write_text("".join(f"{'AB'[i // 250]} {i % 250} 0 0 0 -9\n" for i in range(500)))
    return prefix


def test_people_are_known_by_both_ids(families, saved):
    (part,) = open_source(families, keep=saved("".join(f"B {i}\n" for i in range(100)))).parts
    assert part.kept.tolist() == list(range(250, 350))
    with pytest.raises(ValueError, match="does not say which"):
        open_source(families, keep=saved("".join(f"{i}\n" for i in range(100))))


def test_too_few_people_are_not_blamed_on_n_ref(families, saved, tmp_path):
    with pytest.raises(ValueError, match="^table leaves 49 people"):
        open_source(families, keep=saved("".join(f"B {i}\n" for i in range(49))))
    with pytest.raises(ValueError, match="^small has 40 people"):
        open_source(toy_panel(tmp_path / "small", people=40).prefix)


@pytest.mark.parametrize("labels", ["rows", "columns", "both in different orders", "a first column"])
@pytest.mark.parametrize("as_file", [False, True])
def test_labels_on_either_side_decide_the_order(saved, labels, as_file):
    frame = pd.DataFrame(SIGMA, VARIANTS.id.tolist(), VARIANTS.id.tolist()).iloc[[2, 0, 1], [2, 0, 1]]
    frame = {
        "rows": frame.set_axis(["V1", "V2", "V3"], axis=1),
        "columns": frame.reset_index(drop=True),
        "both in different orders": frame.iloc[::-1],
        "a first column": frame.set_axis([0, 1, 2], axis=1).reset_index(),
    }[labels]
    assert matrix(saved(frame.to_csv()) if as_file else frame) == SIGMA.tolist()


@pytest.mark.parametrize("constant", range(3))
@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_variant_without_ld_may_have_empty_fields(saved, constant, separator):
    frame = pd.DataFrame(SIGMA, VARIANTS.id.tolist(), VARIANTS.id.tolist())
    frame.iloc[constant] = frame.iloc[:, constant] = np.nan
    assert matrix(saved(frame.to_csv(sep=separator))) == frame.fillna(0).to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1\n0.5 1\n-0.1 0.25 1\n",
        "LD on chromosome 1\nrs3 1\nrs2 0.25 1\nrs1 -0.1 0.5 1\n",
        "1,,\n0.5,1,\n-0.1,0.25,1\n",
        "1\t0.5\t-0.1\n\t1\t0.25\n\t\t1\n",
        ",0,1,2\n0,1,0.5,-0.1\n1,0.5,1,0.25\n2,-0.1,0.25,1\n",
        "1 rs1 10 1 0.5 -0.1\n1 rs2 20 0.5 1 0.25\n1 rs3 30 -0.1 0.25 1\n",
    ],
)
def test_triangles_and_further_columns(saved, text):
    assert matrix(saved(text)) == SIGMA.tolist()


def test_labels_that_are_no_ids_are_not_ignored(saved):
    frame = pd.DataFrame(SIGMA, list("abc"))
    assert "are not the ids" in gf.read_ld(frame, VARIANTS, 500).notes[0]
    with pytest.raises(ValueError, match="lacks: c"):
        gf.read_ld(frame.set_axis(["rs1", "rs2", "c"]), VARIANTS, 500)


@pytest.mark.parametrize(("window", "is_named"), [(15, True), (100, False)])
def test_a_table_of_pairs_that_is_cut_at_a_window(saved, window, is_named):
    variants = variant_table(1, 1000 * np.arange(1, 101))
    first, second = np.nonzero(np.triu(np.tril(np.ones((100, 100)), window), 1))
    ids = variants.id.to_numpy()
    pairs = pd.DataFrame({"SNP_A": ids[first], "SNP_B": ids[second], "R": ar1(100, 0.6)[first, second]})
    notes = gf.read_ld(saved("My LD\n" + pairs.to_csv(index=False)), variants, 500).notes
    assert any("--ld-window" in note for note in notes) == is_named
