"""References as they are downloaded, and at their real size."""

import errno
import gzip
import io
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
from collections import Counter
from pathlib import Path

import filelock
import numpy as np
import pandas as pd
import pgenlib
import pytest
from test_sources import assert_the_true_loci, publish

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reference import unpacking
from ghostfwer_nb.gwas.reference.store import read_manifest, write_manifest
from ghostfwer_nb.gwas.sources import listing, polyfun
from ghostfwer_nb.gwas.sources.opening import open_source
from ghostfwer_nb.method.core.inputs import _job_limit
from ghostfwer_nb.studies.simulation.forms import WRITERS, write_polyfun
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort, toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")


def run(*args, method="calibrated", **options):
    return gf.run(*args, method=method, progress=False, **options)


def refusal(*args, **options):
    with pytest.raises(ValueError) as caught:
        run(*args, **options)
    assert "damaged" not in str(caught.value)
    return str(caught.value)


def write_pgen(cohort, prefix, **labels):
    people, variants = cohort.genotypes.shape
    with pgenlib.PgenWriter(bytes(prefix.with_suffix(".pgen")), people, variants, False) as writer:
        writer.append_biallelic_batch(np.ascontiguousarray(cohort.genotypes.T))
    names = {"chrom": "#CHROM", "pos": "POS", "id": "ID", "other_allele": "REF", "effect_allele": "ALT"}
    cohort.variants[list(names)].rename(columns=names).to_csv(prefix.with_suffix(".pvar"), sep="\t", index=False)
    samples = pd.DataFrame({"#IID": [f"p{i}" for i in range(people)], **labels})
    samples.to_csv(prefix.with_suffix(".psam"), sep="\t", index=False)
    return prefix


@pytest.mark.parametrize("kind", ["zip", "gztar", "tar"])
@pytest.mark.parametrize("form", WRITERS)
def test_an_archive_gets_the_command_that_unpacks_it(sumstats, panel, tmp_path, monkeypatch, form, kind):
    (made := tmp_path / "made").mkdir()
    name = publish(form, panel, made).name
    monkeypatch.chdir(tmp_path)
    archive = Path(shutil.make_archive("EUR", kind, made, name)).name
    *command, file = shlex.split(refusal(sumstats, archive, n_ref=500).rpartition(": ")[2])
    assert command == (["unzip"] if kind == "zip" else ["tar", "-xf"])
    shutil.unpack_archive(file)
    assert_the_true_loci(run(sumstats, name, n_ref=500))


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("LD_chr6.rds", gzip.compress(b"X\n\0\0\0\3"), "R's own format"),
        ("LD_chr6", gzip.compress(b"X\n\0\0\0\3"), "R's own format"),
        ("locus.bcor", b"bcor1.1\0", "bcor format"),
        ("ukb.ldm.sparse.bin", bytes(64), "GCTB"),
        ("ld.pkl", b"\x80\x04\0", "pickle"),
    ],
    ids=["rds", "rds without its ending", "bcor", "gctb", "pickle"],
)
def test_another_tools_format_is_named(sumstats, panel, tmp_path, name, content, named):
    (path := tmp_path / name).write_bytes(content)
    assert named in refusal(sumstats, path, n_ref=500)
    with pytest.raises(ValueError, match=named):
        gf.read_ld(path, f"{panel.prefix}.bim", 500)


def test_summary_statistics_in_a_tar_archive(tmp_path):
    with tarfile.open(tmp_path / "trait.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("trait.tsv"), io.BytesIO())
    with pytest.raises(ValueError, match="tar -xf"):
        gf.read_sumstats(tmp_path / "trait.tar.gz")


def test_a_path_that_is_one_folder_off(sumstats, panel, tmp_path):
    assert str(publish("PRS-CS", panel, tmp_path)) in refusal(sumstats, tmp_path, n_ref=500)
    assert f"as in {panel.prefix}" in refusal(sumstats, panel.prefix.parent)
    assert "There is no" in refusal(sumstats, tmp_path / "nothing", n_ref=500)


@pytest.mark.parametrize(
    ("form", "pattern"),
    [("VIPRS", "chr_*"), ("PRS-CS", "*chr{chrom}.hdf5"), ("GhostKnockoffGWAS", "chr*"), ("PolyFun", "chr*")],
)
def test_a_pattern_names_a_published_reference(sumstats, panel, tmp_path, form, pattern):
    ref = publish(form, panel, tmp_path) / pattern
    assert_the_true_loci(run(sumstats, gf.prepare(ref, tmp_path / "store", n_ref=500, progress=False).folder))


def test_magenpys_first_layout(sumstats, tmp_path):
    (tmp_path / "ld/chr_6").mkdir(parents=True)
    (tmp_path / "ld/chr_6/.zarray").write_text("{}")
    assert "from_ragged_zarr_matrix" in refusal(sumstats, tmp_path / "ld")


def test_polyfuns_other_names(sumstats, panel, tmp_path):
    folder = publish("PolyFun", panel, tmp_path)
    assert run(sumstats, folder / "chr1_1_3000001", n_ref=500).selected.lead.tolist() == ["v1-60"]
    (folder / "chr2_1_3000001.npz").rename(folder / "chr2_1_3000001.npz2")
    assert_the_true_loci(run(sumstats, folder, n_ref=500))
    for path in list(folder.iterdir()):
        path.rename(folder / path.name.replace("chr", "my_panel.bgen.").replace("_1_", ".1."))
    assert_the_true_loci(run(sumstats, folder, n_ref=500))
    assert "n_ref=" in refusal(sumstats, folder)


def test_plink_2_files_as_they_come(sumstats, panel, tmp_path):
    prefix = write_pgen(panel, tmp_path / "all_hg38")
    prefix.with_suffix(".pvar").rename(tmp_path / "all_hg38_rs.pvar")
    prefix.with_suffix(".psam").rename(tmp_path / "hg38_corrected.psam")
    for _ in range(2):
        subprocess.run(shlex.split(refusal(sumstats, prefix).rpartition(": ")[2]), check=True)
    assert_the_true_loci(run(sumstats, prefix))
    for suffix, other in {".pvar": ".bim", ".psam": ".fam"}.items():
        prefix.with_suffix(suffix).unlink()
        shutil.copy(f"{panel.prefix}{other}", prefix.with_suffix(other))
    assert_the_true_loci(run(sumstats, prefix))
    prefix.with_suffix(".pgen").rename(f"{prefix}.pgen.zst")
    assert f"plink2 --zst-decompress {prefix}.pgen.zst {prefix}.pgen" in refusal(sumstats, prefix)


@pytest.mark.parametrize(
    ("header", "options"),
    [("#IID", {"sep": "\t"}), ("IID", {"sep": ","}), ("#iid", {"sep": "\t", "quoting": 1}), ("#IID", {"sep": ";"})],
)
def test_a_list_of_people_that_was_edited(panel, tmp_path, header, options):
    prefix = write_pgen(panel, tmp_path / "p")
    samples = pd.DataFrame({header: range(500), "Place": ["Great Britain", None] * 250, "Pop": ["EUR", "AFR"] * 250})
    samples.to_csv(prefix.with_suffix(".psam"), index=False, **options)
    assert [open_source(prefix, keep=keep).parts[0].kept[1] for keep in ("EUR", "AFR", "Great Britain")] == [2, 3, 2]


def test_blank_rows_in_a_list_of_variants(panel, tmp_path):
    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "p").write().prefix
    with prefix.with_suffix(".bim").open("a") as file:
        file.write("\t\t\t\t\t\n" * 2)
    assert open_source(prefix).variants.equals(open_source(panel.prefix).variants)


@pytest.mark.parametrize("form", ["PRS-CS", "GhostKnockoffGWAS"])
def test_hdf5_needs_no_lock(sumstats, panel, tmp_path, form):
    fcntl = pytest.importorskip("fcntl")
    path = publish(form, panel, tmp_path)
    with next(each for each in path.rglob("*5") if each.suffix in (".h5", ".hdf5")).open() as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert_the_true_loci(run(sumstats, path, n_ref=500))


@pytest.mark.parametrize("error", [OSError(errno.ENOLCK, "No locks available"), NotImplementedError()])
def test_a_file_system_without_locks(sumstats, panel, tmp_path, monkeypatch, error):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    with pytest.warns(gf.GhostWarning, match="has no locks"):
        reference = gf.prepare(panel.prefix, tmp_path / "store", progress=False)
    assert_the_true_loci(run(sumstats, reference, tmp_path / "out"))


@pytest.mark.parametrize("form", WRITERS)
def test_a_store_notices_a_swapped_reference(sumstats, panel, tmp_path, form):
    (tmp_path / "ld").mkdir()
    path = publish(form, panel, tmp_path / "ld")
    gf.prepare(path, tmp_path / "store", n_ref=500, progress=False)
    run(sumstats, path, tmp_path / "out", n_ref=500)
    shutil.rmtree(path)
    publish(form, toy_panel(tmp_path / "other", seed=1), tmp_path / "ld")
    assert "has moved or changed" in refusal(sumstats, tmp_path / "store")
    with pytest.raises(ValueError, match="another panel"):
        gf.prepare(path, tmp_path / "store", n_ref=500, progress=False)
    with pytest.raises(ValueError, match="has moved or changed"):
        gf.repeat(tmp_path / "out", sumstats=sumstats)


def test_an_older_store_of_a_published_reference_runs_with_a_warning(sumstats, panel, tmp_path):
    store = gf.prepare(publish("VIPRS", panel, tmp_path), tmp_path / "store", progress=False).folder
    write_manifest(store, {name: value for name, value in read_manifest(store).items() if name != "link_contents"})
    with pytest.warns(gf.GhostWarning, match="too old to tell"):
        assert_the_true_loci(run(sumstats, store))


@pytest.mark.slow
def test_zarr_3_reads_the_same_values(panel, tmp_path):
    import magenpy

    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "panel").write().prefix
    prefix.with_suffix(".fam").write_text("".join(f"{i} {i} 0 0 0 -9\n" for i in range(500)))
    loader = magenpy.GWADataLoader(str(prefix), temp_dir=str(tmp_path / "scratch"))
    loader.compute_ld("windowed", str(tmp_path / "ld"), dtype="int8", kb_window_size=40)
    shutil.make_archive(tmp_path / "chr_1", "zip", next((tmp_path / "ld").rglob("chr_1")))
    install = [
        "install",
        "--quiet",
        "--no-compile",
        "--target",
        tmp_path / "site",
        "zarr>=3",
        f"numpy=={np.__version__}",
    ]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    script = (
        "import sys, numpy, zarr; from ghostfwer_nb.gwas.sources.opening import open_source; each = numpy.arange(200)\n"
        "for source in map(open_source, sys.argv[1:]):\n"
        "    print(source.variants.to_csv(), source.parts[0].read(each).ld(each).between(each, each).tolist())\n"
        "print(zarr.__version__[0], end='')"
    )
    command = [sys.executable, "-c", script, tmp_path / "ld", tmp_path / "chr_1.zip"]
    paths = {}, {"PYTHONPATH": str(tmp_path / "site")}
    old, new = (subprocess.check_output(command, env=os.environ | path, text=True) for path in paths)
    assert old[:-1] == new[:-1] and (old[-1], new[-1]) == ("2", "3")


@pytest.fixture(scope="module")
def long_panel(tmp_path_factory):
    """Twenty Mb with a variant every 20 kb."""
    folder = tmp_path_factory.mktemp("long")
    toy = toy_panel(folder / "toy", variants=1000, chromosomes=1)
    return Cohort(toy.genotypes, toy.variants.assign(pos=20 * toy.variants.pos), folder / "panel").write()


@pytest.fixture(scope="module")
def windows(long_panel):
    return write_polyfun(long_panel.prefix.parent, long_panel.variants, np.corrcoef(long_panel.genotypes.T), [], 500)


@pytest.fixture
def loads(monkeypatch):
    counts = Counter()
    unpack = polyfun.unpack
    monkeypatch.setattr(polyfun, "unpack", lambda path, places: [counts.update([path.stem]), unpack(path, places)][1])
    polyfun._in_memory.cache_clear()
    return counts


@pytest.mark.parametrize("effects", [{}, {312: 12}, {312: 12, 410: -9, 860: 10}])
@pytest.mark.parametrize("prepared", [False, True])
def test_signals_unpack_only_windows_with_a_peak_and_once(long_panel, windows, loads, tmp_path, effects, prepared):
    ld = {"ref": windows, "n_ref": 500}
    if prepared:
        ld = {"ref": gf.prepare(out=tmp_path / "store", progress=False, **ld).folder}
        assert set(loads.values()) == {1} and not list(tmp_path.glob("store/.ghostfwer*"))
        loads.clear()
    trait = long_panel.sumstats(effects, np.random.default_rng(0))
    found = run(trait, method="signals", **ld).selected
    assert found.lead.tolist() == long_panel.variants.id[list(effects)].tolist()
    megabases = {pos // 10**6 - back for pos in trait.pos[trait.z.abs() > 3.7] for back in range(3)}
    assert set(loads) <= {f"chr1_{10**6 * start + 1}_{10**6 * (start + 3) + 1}" for start in megabases}
    assert set(loads.values()) == ({1} if effects else set()) and len(loads) <= 4 * len(effects)


@pytest.mark.parametrize(("options", "most"), [({}, 1), ({"narrow": True}, 2), ({"resolution": "tight"}, 1)])
def test_fixed_loci_unpack_a_window_at_most_twice(long_panel, windows, loads, options, most):
    trait = long_panel.sumstats({312: 14}, np.random.default_rng(0))
    assert run(trait, windows, n_ref=500, **options).variants.selected[312]
    assert len(loads) == 20 and max(loads.values()) == most


def test_windows_without_room_on_disk(long_panel, windows, monkeypatch):
    trait = long_panel.sumstats({312: 14}, np.random.default_rng(0))
    expected = run(trait, windows, n_ref=500).groups
    full = shutil.disk_usage(".")._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    with pytest.warns(gf.GhostWarning, match="this is slow"):
        pd.testing.assert_frame_equal(run(trait, windows, n_ref=500).groups, expected)


def test_workers_fit_the_memory(windows, monkeypatch, tmp_path):
    source = open_source(windows, 500)
    monkeypatch.setattr(unpacking, "free_memory", lambda: 1.6e9)
    with pytest.warns(gf.GhostWarning, match="only 3 will run"):
        assert [unpacking.fitted_workers(source, workers) for workers in (None, 2, 64)] == [None, 2, 3]
    (tmp_path / "job/step").mkdir(parents=True)
    for name, text in {"groups": "0::/job/step\n", "job/memory.max": "4000", "job/step/memory.max": "max"}.items():
        (tmp_path / name).write_text(text)
    assert _job_limit(tmp_path / "groups", tmp_path) == 4000


@pytest.mark.slow
@pytest.mark.parametrize("method", ["signals", "calibrated"])
@pytest.mark.parametrize(
    ("form", "key"), [("bed", "id"), ("pgen", "place"), ("pgen", "place in id"), ("bed", "0-based"), ("PolyFun", "id")]
)
def test_a_long_list_is_cut_to_what_is_needed(long_panel, windows, tmp_path, monkeypatch, method, form, key):
    """The study has every third variant, and lacks the causal one."""
    ref = {"bed": long_panel.prefix, "pgen": write_pgen(long_panel, tmp_path / "p"), "PolyFun": windows}[form]
    trait = long_panel.sumstats({313: 16}, np.random.default_rng(0))[::3]
    ids = {"id": trait.id, "place in id": "1:" + trait.pos.astype(str)}.get(key, "x" + trait.id)
    trait = trait.assign(id=ids, pos=trait.pos + {"place": 0, "0-based": -1}.get(key, 7))
    options = {"method": method, "alpha": 1e-4, "n_ref": 500 if form == "PolyFun" else None}
    whole = run(trait, ref, **options)
    monkeypatch.setattr(listing, "_LONG_LIST", 100)
    cut = run(trait, ref, **options)
    listed = len(cut.given.panel)
    assert listed < 650 and cut.fates == whole.fates and len(cut.selected) == 1
    pd.testing.assert_frame_equal(cut.groups, whole.groups)


def test_a_store_of_a_huge_panel_lists_the_usable_variants(sumstats, panel, tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "_HUGE_LIST", 100)
    genotypes = panel.genotypes * (np.arange(400) % 4 != 1).astype(np.int8)
    prefix = write_pgen(Cohort(genotypes, panel.variants, None), tmp_path / "p")
    with pytest.warns(gf.GhostWarning, match="100 of the panel's 400 variants are rare"):
        reference = gf.prepare(prefix, tmp_path / "store", progress=False)
    assert len(reference.variants()) == 300
    assert_the_true_loci(run(sumstats, reference))


def test_a_pgen_file_is_opened_once(sumstats, panel, tmp_path, monkeypatch):
    source = open_source(write_pgen(panel, tmp_path / "p"))
    opened = []
    reader = pgenlib.PgenReader
    monkeypatch.setattr(pgenlib, "PgenReader", lambda *args: [opened.append(args), reader(*args)][1])
    assert_the_true_loci(run(sumstats, source, method="signals", workers=2))
    assert len(opened) == 1


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """A panel of 300 people of each of three populations, and 3,000 others of each."""
    folder = tmp_path_factory.mktemp("world")
    cohorts = [toy_panel(folder / "toy", people=3300, variants=500, seed=seed) for seed in range(3)]
    for seed, other in enumerate(cohorts[1:]):
        rng = np.random.default_rng(seed)
        other.genotypes[:] = rng.binomial(other.genotypes, rng.choice([0.2, 1], 1000))
    everyone = Cohort(np.vstack([each.genotypes[:300] for each in cohorts]), cohorts[0].variants, None)
    labels = {"SuperPop": np.repeat(["EUR", "AFR", "EAS"], 300), "PAT": ["0"] * 899 + ["p898"]}
    return write_pgen(everyone, folder / "all", **labels), cohorts


def study_of(cohorts, shares):
    frequency = shares @ np.array([each.genotypes[300:].mean(axis=0) / 2 for each in cohorts])
    return cohorts[0].sumstats({60: 14}, np.random.default_rng(1)).assign(maf=np.minimum(frequency, 1 - frequency))


def test_keep_takes_a_population(world, tmp_path):
    prefix, cohorts = world
    trait = study_of(cohorts, [1, 0, 0])
    kept = run(trait, prefix, keep="eur")
    europeans = Cohort(cohorts[0].genotypes[:300], cohorts[0].variants, tmp_path / "eur").write()
    pd.testing.assert_frame_equal(kept.groups, run(trait, europeans.prefix).groups)
    with pytest.warns(gf.GhostWarning, match="1 of the people of EAS have a parent"):
        store = gf.prepare(prefix, tmp_path / "store", keep="EAS", progress=False)
    assert run(trait, store, force=True).result.settings["people"] == "299 EAS"
    assert "That has AFR, EAS, EUR" in refusal(trait, prefix, keep="SAS")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["signals", "calibrated"])
@pytest.mark.parametrize("shares", [(1, 0, 0), (0.75, 0.25, 0)])
def test_keep_auto_finds_the_studys_mixture(world, tmp_path, shares, method):
    prefix, cohorts = world
    study_of(cohorts, shares).to_csv(tmp_path / "trait.csv", index=False)
    analysis = run(tmp_path / "trait.csv", prefix, tmp_path / "out", keep="auto", method=method)
    people = analysis.result.settings["people"]
    counts = {name: int(count) for count, name in map(str.split, people.split(", "))}
    found = [counts.get(name, 0) / sum(counts.values()) for name in ("EUR", "AFR", "EAS")]
    assert (
        counts["EUR"] == 300
        and np.allclose(found, shares, atol=0.06)
        and people in (tmp_path / "out/report.html").read_text()
    )
    assert analysis.selected.lead.tolist() == ["v1-60"] and not any(
        "mixture" in note for note in analysis.result.warnings
    )
    pd.testing.assert_frame_equal(gf.repeat(tmp_path / "out", progress=False).groups, analysis.groups)


def test_what_keep_auto_needs(world, panel, store, tmp_path):
    prefix, cohorts = world
    trait = study_of(cohorts, [1, 0, 0])
    assert "frequencies" in refusal(trait.drop(columns="maf"), prefix, keep="auto")
    assert "names none" in refusal(trait, panel.prefix, keep="auto", force=True)
    assert "its own keep" in refusal(trait, store, keep="auto")
    assert "Leave it out" in refusal(trait, publish("VIPRS", panel, tmp_path), keep="auto")
    with pytest.raises(ValueError, match="needs a study"):
        gf.prepare(prefix, tmp_path / "store", keep="auto")


def test_keep_auto_passes_over_a_column_of_batches(world, tmp_path):
    prefix, cohorts = world
    shutil.copytree(prefix.parent, tmp_path, dirs_exist_ok=True)
    people = pd.read_table(psam := tmp_path / "all.psam")
    people.assign(Batch=[f"b{i % 12}" for i in people.index]).to_csv(psam, sep="\t", index=False)
    analysis = run(study_of(cohorts, [1, 0, 0]), tmp_path / "all", keep="auto")
    assert analysis.result.settings["people"] == "300 EUR"
