"""What a run may replace, what it leaves behind, and whether its record repeats it."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.gwas import pipeline
from ghostfwer_nb.gwas.cli import main
from ghostfwer_nb.gwas.output.columns import DROPPED, GROUPS, INTERVALS, VARIANTS
from ghostfwer_nb.gwas.reference.safe_files import clear_abandoned, scratch_folder
from ghostfwer_nb.method.core.inputs import noting
from ghostfwer_nb.method.core.result import Result
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")


def run(*args, **options):
    return gf.run(*args, progress=False, **options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def narrow(sumstats, store):
    """An analysis that writes all six files."""
    return run(sumstats, store, method="calibrated", narrow=True)


@pytest.mark.parametrize("name", ["groups.tsv", "variants.tsv", "loci.bed", "report.html", "run.json"])
@pytest.mark.parametrize("after_a_run", [False, True])
def test_a_users_own_file_is_never_replaced(sumstats, store, narrow, tmp_path, name, after_a_run):
    if after_a_run:
        narrow.write(tmp_path)
    (tmp_path / name).write_text('{"mine": 1}')
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="no earlier run wrote it"):
        run(sumstats, store, tmp_path, overwrite=True)
    assert contents(tmp_path) == before


def test_only_an_earlier_runs_intervals_are_removed(sumstats, store, narrow, tmp_path):
    narrow.write(tmp_path)
    run(sumstats, store, tmp_path, overwrite=True)
    assert not (tmp_path / "intervals.tsv").exists()
    (tmp_path / "intervals.tsv").write_text("mine")
    run(sumstats, store, tmp_path, overwrite=True)
    assert (tmp_path / "intervals.tsv").read_text() == "mine"


def test_an_input_is_never_replaced_or_removed(sumstats, panel, narrow, tmp_path):
    narrow.write(out := tmp_path / "out")
    (link := tmp_path / "link").symlink_to(out / "variants.tsv")
    for options in ({"groups": link}, {"blocks": out / "groups.tsv"}):
        with pytest.raises(ValueError, match="is an input of this run"):
            run(sumstats, panel.prefix, out, overwrite=True, **options)
    with pytest.raises(ValueError, match="is an input of this run"):
        run(sumstats, gf.read_ld(np.eye(400), out / "variants.tsv", 500), out, overwrite=True)
    with pytest.raises(ValueError, match="is an input of this run"):
        run(out / "variants.tsv", panel.prefix).write(out, overwrite=True)
    run(sumstats, panel.prefix, out, overwrite=True, blocks=out / "intervals.tsv")
    assert (out / "intervals.tsv").exists()


def test_a_panel_named_loci_is_safe(sumstats, panel, tmp_path):
    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "loci").write().prefix
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="loci.bed would be replaced"):
        run(sumstats, prefix, tmp_path, overwrite=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_folder_from_an_earlier_release_is_recognised(sumstats, store, narrow, tmp_path, release):
    """Those listed no files, and the first wrote no loci.bed or intervals.tsv. None wrote dropped.tsv."""
    narrow.write(tmp_path)
    (tmp_path / "dropped.tsv").unlink()
    record = {"format": "ghostfwer-run", "version": 1, "settings": {}, "versions": {"ghostfwer_nb": release}}
    record["settings"]["narrow"] = release == "0.2.0"
    (tmp_path / "run.json").write_text(json.dumps(record))
    if release == "0.1.0":
        with pytest.raises(ValueError, match="loci.bed would be replaced"):
            run(sumstats, store, tmp_path, overwrite=True)
        (tmp_path / "loci.bed").unlink()
    with pytest.raises(ValueError, match="holds an earlier run"):
        run(sumstats, store, tmp_path)
    run(sumstats, store, tmp_path, overwrite=True)
    assert (tmp_path / "intervals.tsv").exists() == (release == "0.1.0")


@pytest.mark.slow
@pytest.mark.parametrize("renames", range(8, 16))
def test_a_run_that_stops_while_exchanging_files_can_be_replaced(narrow, tmp_path, monkeypatch, renames):
    """The first seven renames finish the files in the scratch folder."""
    narrow.write(tmp_path)
    whole = contents(tmp_path)
    left = iter(range(renames))
    rename = Path.replace
    with monkeypatch.context() as patch, pytest.raises(StopIteration):
        patch.setattr(Path, "replace", lambda path, target: [next(left), rename(path, target)])
        narrow.write(tmp_path, overwrite=True)
    assert not (tmp_path / "run.json").exists()
    narrow.write(tmp_path, overwrite=True)
    assert contents(tmp_path) == whole


@pytest.mark.slow
def test_the_next_run_clears_the_genotypes_of_a_killed_one(sumstats, panel, tmp_path):
    sumstats.to_csv(trait := tmp_path / "trait.csv", index=False)
    script = "import os, sys, ghostfwer_nb as gf, ghostfwer_nb.gwas.analyses as a\n"
    script += "a.build_problem = lambda *_: os._exit(9)\ngf.run(*sys.argv[1:], progress=False)"
    assert subprocess.run([sys.executable, "-c", script, trait, panel.prefix, tmp_path / "out"]).returncode == 9
    assert list(tmp_path.glob(".ghostfwer-*/ld-0-0.npz"))
    with pytest.warns(gf.GhostWarning, match="was removed"):
        run(trait, panel.prefix, tmp_path / "out", method="signals")
    assert not list(tmp_path.glob(".*"))


def test_runs_side_by_side_leave_each_others_scratch_alone(tmp_path):
    def work(_):
        for _ in range(150):
            with noting() as notes:
                clear_abandoned(tmp_path)
            with scratch_folder(tmp_path) as folder:
                (folder / "manifest.json").write_text("mine")
                assert (folder / "manifest.json").read_text() == "mine" and not any("killed" in each for each in notes)

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(work, range(4)))
    assert not list(tmp_path.glob("*/manifest.json"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf_8(sumstats, panel, tmp_path):
    (folder := tmp_path / os.fsdecode(b"r\xe9sultats")).mkdir()
    (trait := folder / os.fsdecode(b"tr\xe4it.csv")).write_text(sumstats.to_csv(index=False).strip())
    for suffix in (".bed", ".bim", ".fam"):
        shutil.copy(f"{panel.prefix}{suffix}", trait.with_suffix(suffix))
    run(trait, trait.with_suffix(""), folder / "out")
    assert "träit.csv" in (folder / "out/report.html").read_text()
    assert len(gf.repeat(folder / "out", progress=False).selected) == 2


def test_a_place_that_cannot_be_written_is_refused_before_the_work(sumstats, store, tmp_path, monkeypatch):
    monkeypatch.setattr(pipeline, "analyse_loci", None)
    with pytest.raises(ValueError, match="cannot be written"):
        run(sumstats, store, tmp_path / "new" / ("x" * 300))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: type("Usage", (), {"free": 1000}))
    with pytest.raises(ValueError, match="Free some space"):
        run(sumstats, store, tmp_path / "out")
    assert not list(tmp_path.iterdir())


class Squatter:
    """A selector that says nothing of itself, and may put a file in the way while it works."""

    def __init__(self, path=None):
        self.path = path

    def select(self, problem, seed):
        if self.path:
            self.path.write_text("mine")
        chosen = np.arange(len(problem.hypotheses.grouping)) == 2
        return Result("My rule", problem.hypotheses, chosen, {}, {"cutoff": np.int64(3)}, [])


def test_a_folder_that_is_taken_meanwhile_loses_nothing(sumstats, store, tmp_path):
    with pytest.raises(ValueError, match="Its results are in"):
        run(sumstats, store, tmp_path, method=Squatter(tmp_path / "groups.tsv"))
    assert (tmp_path / "groups.tsv").read_text() == "mine" and list(tmp_path.glob("results-*/report.html"))


def test_any_selectors_result_can_be_written(sumstats, store, tmp_path):
    assert "1 of 16" in repr(run(sumstats, store, tmp_path, method=Squatter()))
    assert "selected with My rule" in (tmp_path / "report.html").read_text()


def test_the_record_has_every_option(narrow):
    arguments = {*inspect.signature(gf.run).parameters, *inspect.signature(gf.prepare).parameters}
    assert set(narrow.record()["options"]) == arguments - {"out", "overwrite", "workers", "progress", "recipe"}


def test_every_option_has_a_flag_and_an_entry_in_the_help(capsys):
    with pytest.raises(SystemExit):
        main(["run", "--help"])
    flags = capsys.readouterr().out.lower()
    assert "object at" not in flags and "(default: 0.05)" in flags
    for name in inspect.signature(gf.run).parameters:
        flag = {"rng": "seed", "progress": "quiet", "columns": "column"}.get(name, name.replace("_", "-"))
        assert re.search(rf"^  (--)?(no-)?{flag}\b", flags, re.MULTILINE) and f"\n{name}\n    " in gf.run.__doc__


def test_every_declared_column_is_written_by_some_run(sumstats, store, narrow):
    genes = pd.DataFrame({"chrom": [1], "start": [60_000], "end": [62_000], "name": ["ABC"]})
    options = [{"method": "signals"}, {"fdr": 0.2}, {"vote": 3}]
    analyses = [narrow, *(run(sumstats, store, genes=genes, **each) for each in options)]
    for name, schema in [("groups", GROUPS), ("variants", VARIANTS), ("intervals", INTERVALS)]:
        tables = [table for each in analyses if (table := getattr(each, name)) is not None]
        assert set().union(*tables) == set(schema)
    assert narrow.dropped().columns.tolist() == list(DROPPED)


@pytest.fixture(scope="module")
def inputs(sumstats, panel, store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    rng = np.random.default_rng(0)
    trait = sumstats.rename(columns={"z": "score"}).assign(INFO=rng.uniform(0.4, 1, 400), prior=rng.random(400))
    trait.to_csv(folder / "trait.csv", index=False)
    trait[["id", "prior"]].to_csv(folder / "weights.csv", index=False)
    trait[["id"]].assign(group=trait.index // 20).to_csv(folder / "groups.csv", index=False)
    (folder / "keep.txt").write_text("".join(Path(f"{panel.prefix}.fam").read_text().splitlines(True)[:300]))
    (folder / "genes.txt").write_text("1 60000 62000 ABC\n")
    np.save(folder / "ld.npy", np.corrcoef(panel.genotypes.T))
    for suffix in (".bed", ".bim", ".fam"):
        shutil.copy(f"{panel.prefix}{suffix}", folder)
    (folder / "store").symlink_to(store)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        "--ref panel --gamma 0.7 --weights weights.csv --keep keep.txt --groups groups.csv --seed 5 --vote 7",
        "--ref panel --k 2 --fdr 0.2 --statistic lasso --screen --annotations prior --resolution 10 --maf 0.25",
        "--ref store --method calibrated --narrow --weights prior --n 900 --no-credible-sets --ambiguous drop",
        "--ref ld.npy --ld-variants panel.bim --n-ref 500 --method signals --genes genes.txt --min-info .5 --alpha .01",
    ],
)
def test_a_run_repeated_from_its_record_gives_the_same_bytes(inputs, tmp_path, monkeypatch, flags):
    monkeypatch.chdir(inputs)
    general = ["--quiet", "--workers", "1", "--out"]
    assert main(["run", "trait.csv", "--column", "z=score", *flags.split(), *general, str(tmp_path / "first")]) == 0
    monkeypatch.chdir(tmp_path)
    assert main(["repeat", "first/run.json", *general, "again"]) == 0
    assert contents(tmp_path / "again") == contents(tmp_path / "first")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["trait.csv", "weights.csv", "keep.txt", "genes.txt", "panel.bim"])
def test_a_changed_input_is_noticed(inputs, tmp_path, name):
    folder = shutil.copytree(inputs, tmp_path / "inputs", symlinks=True)
    files = {"weights": folder / "weights.csv", "keep": folder / "keep.txt", "genes": folder / "genes.txt"}
    run(folder / "trait.csv", folder / "panel", tmp_path / "out", method="signals", columns={"z": "score"}, **files)
    with (folder / name).open("a") as file:
        file.write("\n")
    with pytest.raises(ValueError, match="has moved or changed"):
        gf.repeat(tmp_path / "out")


def test_inputs_in_memory_are_passed_again(sumstats, store, tmp_path):
    first = run(sumstats, store, tmp_path, rng=np.random.default_rng())
    with pytest.raises(ValueError, match="DataFrame in memory"):
        gf.repeat(tmp_path)
    with pytest.raises(ValueError, match="has moved or changed"):
        gf.repeat(tmp_path, sumstats=sumstats.assign(z=-sumstats.z))
    assert gf.repeat(tmp_path, sumstats=sumstats.copy(), progress=False).groups.equals(first.groups)
