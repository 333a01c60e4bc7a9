"""One panel in every form of LD, and those forms damaged."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.sources.opening import open_source
from ghostfwer_nb.studies.simulation.forms import WRITERS
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
FIXTURES = Path(__file__).parent / "fixtures"


def run(*args, **options):
    return gf.run(*args, method="calibrated", progress=False, **options)


def publish(form, panel, folder, chromosomes=(1, 2), edges=(0, 75, 200)):
    for chrom in chromosomes:
        wanted = (panel.variants.chrom == chrom).to_numpy()
        path = WRITERS[form](folder, panel.variants[wanted], np.corrcoef(panel.genotypes[:, wanted].T), edges, 500)
    return path


def assert_the_true_loci(analysis):
    assert analysis.selected.lead.tolist() == ["v1-60", "v2-310"]
    leads = analysis.selected
    assert ((leads.direction == "increase") == (leads.effect_allele == "A")).tolist() == [True, False]


@pytest.mark.parametrize("form", WRITERS)
def test_every_form_gives_the_same_loci(sumstats, panel, tmp_path, form):
    path = publish(form, panel, tmp_path)
    assert_the_true_loci(run(sumstats, path, n_ref=500))
    assert_the_true_loci(run(sumstats, gf.prepare(path, tmp_path / "store", n_ref=500, progress=False).folder))


@pytest.mark.parametrize("estimator", ["block", "windowed"])
def test_files_that_magenpy_wrote(sumstats, panel, tmp_path, estimator):
    import magenpy

    blocks = tmp_path / "blocks.bed"
    blocks.write_text("chr start stop\nchr1 0 75500\nchr1 75500 300000\nchr2 0 75500\nchr2 75500 300000\n")
    options = {"block": {"ld_blocks_file": str(blocks)}, "windowed": {"kb_window_size": 40}}[estimator]
    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "panel").write().prefix
    prefix.with_suffix(".fam").write_text("".join(f"{i} {i} 0 0 0 -9\n" for i in range(500)))  # no phenotype
    loader = magenpy.GWADataLoader(str(prefix), temp_dir=str(tmp_path / "scratch"))
    loader.compute_ld(estimator, str(tmp_path / "ld"), dtype="int8", **options)

    source = open_source(tmp_path / "ld")
    first = np.arange(30)
    read = source.parts[0].read(first).ld(first).between(first, first)
    assert source.n_ref == 500 and np.allclose(read, np.corrcoef(panel.genotypes[:, :30].T), atol=1 / 127)
    assert_the_true_loci(run(sumstats, tmp_path / "ld"))
    for folder in (tmp_path / "ld").rglob("chr_?"):
        shutil.make_archive(tmp_path / "zipped" / folder.name, "zip", folder)
    assert_the_true_loci(run(sumstats, tmp_path / "zipped"))


def test_files_that_plink2_wrote():
    """The fixture is `plink2 --vcf sites.vcf --make-pgen vzs --out sites`. Its second site has three alleles."""
    rows = [line.split() for line in (FIXTURES / "plink2/sites.vcf").read_text().splitlines() if line[0] != "#"]
    counts = [[call.count(allele) for call in row[9:]] for row in rows for allele in "12"[: len(row[4].split(","))]]
    source = open_source(FIXTURES / "plink2/sites")
    assert source.variants.effect_allele.tolist() == ["G", "C", "T", "A"]
    assert np.array_equal(source.parts[0].read(np.arange(4)).counts(), counts)


@pytest.mark.skipif(shutil.which("plink2") is None, reason="needs plink2")
def test_a_panel_that_plink2_converted(sumstats, panel, tmp_path):
    subprocess.run(["plink2", "--bfile", panel.prefix, "--make-pgen", "vzs", "--out", tmp_path / "p"], check=True)
    pd.testing.assert_frame_equal(run(sumstats, tmp_path / "p").groups, run(sumstats, panel.prefix).groups)
    (tmp_path / "p.pgen").write_bytes((tmp_path / "p.pgen").read_bytes()[:-500])
    with pytest.raises(ValueError, match="truncated"):
        run(sumstats, tmp_path / "p")


def test_keep_is_the_same_as_a_smaller_panel(sumstats, panel, tmp_path):
    people = pd.read_csv(f"{panel.prefix}.fam", sep=r"\s+", header=None)
    people[[0, 1]][::2].to_csv(tmp_path / "people.txt", sep=" ", header=False, index=False)
    half = Cohort(panel.genotypes[::2], panel.variants, tmp_path / "half").write()
    kept = run(sumstats, panel.prefix, keep=tmp_path / "people.txt")
    assert kept.result.settings["n_ref"] == 250
    pd.testing.assert_frame_equal(kept.groups, run(sumstats, half.prefix).groups)


@pytest.mark.parametrize("form", WRITERS)
def test_a_half_downloaded_file_is_named(sumstats, panel, tmp_path, form):
    path = publish(form, panel, tmp_path)
    largest = max(filter(Path.is_file, path.rglob("*")), key=lambda file: file.stat().st_size)
    largest.write_bytes(largest.read_bytes()[: largest.stat().st_size // 2])
    with pytest.raises(ValueError, match="damaged or only partly downloaded"):
        run(sumstats, path, n_ref=500)


def test_a_missing_chunk_is_not_read_as_zeros(sumstats, panel, tmp_path):
    path = publish("VIPRS", panel, tmp_path)
    (path / "chr_2/matrix/data/0").unlink()
    with pytest.raises(ValueError, match="lacks some of its chunks"):
        run(sumstats, path)


@pytest.mark.parametrize("form", WRITERS)
def test_a_missing_chromosome_is_untested(sumstats, panel, tmp_path, form):
    analysis = run(sumstats, publish(form, panel, tmp_path, chromosomes=[1]), n_ref=500)
    assert any("200 row(s) are untested" in note for note in analysis.result.warnings)


def test_a_missing_window_is_untested(sumstats, panel, tmp_path):
    path = publish("PolyFun", panel, tmp_path)
    next(path.glob("chr2_*.npz")).unlink()
    analysis = run(sumstats, path, n_ref=500)
    assert analysis.fates["dropped: no LD in the reference"] == 200
    assert any("untested" in note for note in analysis.result.warnings)


def test_what_a_reference_needs(sumstats, panel, tmp_path, monkeypatch):
    path = publish("PRS-CS", panel, tmp_path)
    with pytest.raises(ValueError, match="n_ref"):
        run(sumstats, path)
    with pytest.raises(ValueError, match="genome build"):
        run(sumstats.drop(columns="id").assign(pos=sumstats.pos + 7), path, n_ref=500)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ValueError, match=r'pip install "\.\[hdf5\]"'):
        run(sumstats, path, n_ref=500)


def test_a_signal_does_not_leak_over_a_cut(panel, tmp_path):
    path = publish("PRS-CS", panel, tmp_path, edges=(0, 61, 200))  # straight after the causal variant
    reference = gf.prepare(path, tmp_path / "store", n_ref=500, progress=False)
    rng = np.random.default_rng(0)
    chosen = np.array([run(panel.sumstats({60: 25}, rng), reference).variants.selected[60:62] for _ in range(10)])
    assert not (chosen[:, 1] & (reference.variants().group[60] != reference.variants().group[61])).any()
