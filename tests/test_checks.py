"""Files whose columns, or whose Z-scores as a whole, cannot be taken at face value."""

import struct
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import special

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reading.tables import nearest_genes, read_genes
from ghostfwer_nb.gwas.sources.plink import read_plink
from ghostfwer_nb.studies.simulation.simulator import compound
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
Z = 3 * np.random.default_rng(0).standard_normal(300)
SE = np.random.default_rng(1).uniform(0.001, 0.003, 300)
P = 2 * special.ndtr(-np.abs(Z))


@pytest.fixture
def read(tmp_path):
    def read(**columns):
        table = pd.DataFrame({"SNP": [f"rs{i}" for i in range(300)], "A1": "A", "A2": "G", **columns})
        table.to_csv(tmp_path / "trait.tsv", sep="\t", index=False)
        return gf.read_sumstats(tmp_path / "trait.tsv")

    return read


@pytest.mark.parametrize(
    "columns",
    [
        {"BETA": Z * SE, "SE": SE, "P": P, "STAT": Z / SE},  # a score under the name of a statistic
        {"BETA": np.exp(Z * SE), "SE": SE, "P": P},  # odds ratios under the name of a beta
        {"BETA": (Z * SE).round(3), "SE": SE.round(3), "P": P},
    ],
)
def test_the_columns_correct_each_other(read, columns):
    with pytest.warns(gf.GhostWarning):
        z = read(**columns).z
    assert np.allclose(z, Z, atol=0.5) and np.allclose(z[np.abs(Z) > 1], Z[np.abs(Z) > 1], atol=1e-6)


@pytest.mark.parametrize("columns", [{"SE": 100 * SE, "P": P}, {"SE": SE, "P": np.roll(P, 1)}])
def test_an_unexplained_disagreement_is_refused(read, columns):
    with pytest.raises(ValueError, match=r"disagree.*columns="):
        read(BETA=Z * SE, **columns)


def test_a_p_value_of_zero_still_leads(read):
    z = read(BETA=np.sign(Z), P=np.where(np.arange(300) == 7, 0, P)).z
    assert len(z) == 300 and z.abs().idxmax() == 7


def test_a_stray_quote_loses_no_row(tmp_path):
    (tmp_path / "trait.tsv").write_text('SNP\tA1\tNOTE\tZ\nrs1\tA\t"odd\t1\nrs2\tA\tx\t9\nrs3\tA\ty"\t2\n')
    assert gf.read_sumstats(tmp_path / "trait.tsv").z.tolist() == [1, 9, 2]


def test_rows_may_leave_off_their_last_fields(tmp_path):
    (tmp_path / "trait.tsv").write_text("SNP\tA1\tZ\tNOTE\nrs1\tA\t1\nrs2\tA\t9\tx\nrs3\tA\t2\ty\n")
    assert sorted(gf.read_sumstats(tmp_path / "trait.tsv").z) == [1, 2, 9]


def test_a_sample_size_with_three_decimals(read):
    assert read(Z=Z, N="133.333").n[0] == 133.333


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[t.z.abs() > 1], "top hits only"),
        (lambda t: t.assign(z=40 * t.z), "wrong scale"),
        (lambda t: t.assign(z=t.z.abs()), "same sign"),
    ],
)
def test_z_scores_that_cannot_follow_the_model(sumstats, store, change, message):
    with pytest.raises(ValueError, match=f"{message}.*force=True"):
        gf.run(change(sumstats), store, progress=False)
    with pytest.warns(gf.GhostWarning, match=message):
        gf.run(change(sumstats), store, force=True, progress=False)


def test_z_scores_in_another_order_draw_a_warning(sumstats, store):
    with pytest.warns(gf.GhostWarning, match="disagree with the LD as a whole"):
        gf.run(sumstats.assign(z=sumstats.z.to_numpy()[::-1]), store, force=True, progress=False)


def test_effects_turned_positive_with_their_alleles_are_sound(sumstats, store):
    turned = sumstats.assign(z=sumstats.z.abs())
    turned.loc[sumstats.z < 0, ["effect_allele", "other_allele"]] = sumstats[["other_allele", "effect_allele"]][
        sumstats.z < 0
    ].to_numpy()
    one, other = (gf.run(each, store, progress=False).groups.filter(regex="^(?!file_)") for each in (turned, sumstats))
    assert one.equals(other)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("genes.bed", "chr1\t10\t95\tLEFT\nchr1\t99\t200\tRIGHT\n"),
        ("genes.tsv", "#chrom\tstart\tend\tstrand\tname\n1\t11\t95\t+\tLEFT\n1\t100\t200\t+\tRIGHT\n"),
        ("gene.loc", "1\t1\t11\t95\t+\tLEFT\n2\t1\t100\t200\t-\tRIGHT\n"),
        ("genes.gff3", "1\t.\tncRNA_gene\t11\t95\t.\t+\t.\tName=LEFT\n1\t.\tgene\t100\t200\t.\t+\t.\tName=RIGHT\n"),
    ],
)
def test_genes_are_read_in_their_own_coordinates(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    genes = read_genes(tmp_path / name)
    assert genes.start.tolist() == [11, 100] and nearest_genes(genes, "1", 90, 99, 95) == "LEFT"


def test_an_autosome_23_is_not_x(panel, tmp_path):
    variants = panel.variants.assign(chrom=np.where(panel.variants.chrom == 1, "23", "X"))
    assert set(read_plink(Cohort(panel.genotypes, variants, tmp_path / "cow").write().prefix).variants.chrom) == {
        "23",
        "X",
    }


def test_blocks_on_other_chromosomes_are_refused(panel, tmp_path):
    with pytest.raises(ValueError, match="No block lies"):
        gf.prepare(panel.prefix, tmp_path, blocks=pd.DataFrame({"chrom": [9], "start": [1], "end": [99]}))


@pytest.mark.parametrize(("field", "value"), [(8, 1), (10, 9)], ids=["encrypted", "Deflate64"])
def test_an_archive_that_cannot_be_unpacked(tmp_path, field, value):
    with zipfile.ZipFile(path := tmp_path / "trait.zip", "w") as archive:
        archive.writestr("trait.tsv", "SNP A1 Z\nrs1 A 1\n")
    content = bytearray(path.read_bytes())
    struct.pack_into("<H", content, content.index(b"PK\x01\x02") + field, value)
    path.write_bytes(content)
    with pytest.raises(ValueError, match="Unzip it yourself"):
        gf.read_sumstats(path)


def test_an_oversized_matrix_is_refused_before_it_is_read(panel, tmp_path):
    with (tmp_path / "ld.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)})
    with pytest.raises(ValueError, match="100,?000"):
        gf.read_ld(tmp_path / "ld.npy", f"{panel.prefix}.bim", 500)


@pytest.mark.filterwarnings("error::ghostfwer_nb.GhostWarning")
def test_features_that_move_together_may_all_be_large():
    sigma = compound(50, 0.5)
    z = np.random.default_rng(0).multivariate_normal(sigma[:3].sum(axis=0) * 5, sigma, method="cholesky")
    assert z.min() > 3 and gf.holm(z, sigma).warnings == []


def test_decimal_commas_beside_p_values_that_kept_their_points(tmp_path):
    rows = ["SNP;A1;A2;N;BETA;SE;P", "rs1;A;G;45.000;0,05;0,01;5.733e-07", "rs2;C;T;30.000;-0,012;0,012;0.3173"]
    (tmp_path / "trait.csv").write_text("\n".join(rows) + "\n")
    assert gf.read_sumstats(tmp_path / "trait.csv").n.tolist() == [45_000, 30_000]


def test_round_thousands_with_points(tmp_path):
    (tmp_path / "genes.csv").write_text("chrom;start;end;name\n1;1.000;2.500;A\n2;5.000;12.000;B\n")
    assert read_genes(tmp_path / "genes.csv").start.tolist() == [1000, 5000]
