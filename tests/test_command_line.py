"""The ghostfwer command, on one worker, two, and a Dask cluster."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from ghostfwer_nb.gwas.cli import main
from ghostfwer_nb.studies.simulation.toy_genomes import toy_panel


def ghostfwer(*arguments):
    command = [Path(sys.executable).with_name("ghostfwer"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def genome(tmp_path_factory):
    """A folder with a panel, a trait that lacks some variants, and its analysis on one worker."""
    folder = tmp_path_factory.mktemp("genome")
    panel = toy_panel(folder / "panel", people=300, variants=700, chromosomes=4)
    trait = panel.sumstats({60: 9, 900: -9, 2000: 8}, np.random.default_rng(0))
    trait[trait.index % 11 != 1].to_csv(folder / "trait.csv.gz", index=False)
    assert ghostfwer("prepare", "--ref", panel.prefix, "--out", folder / "store", "--workers", 1).returncode == 0
    done = ghostfwer(
        "run", folder / "trait.csv.gz", "--ref", folder / "store", "--out", folder / "one", "--seed", 3, "--workers", 1
    )
    assert done.returncode == 0 and "groups selected" in done.stdout
    return folder


def test_output_files(genome):
    assert sorted(path.name for path in (genome / "one").iterdir()) == [
        "dropped.tsv",
        "groups.tsv",
        "loci.bed",
        "report.html",
        "run.json",
        "variants.tsv",
    ]
    variants, record = (
        pd.read_csv(genome / "one/variants.tsv", sep="\t"),
        json.loads((genome / "one/run.json").read_text()),
    )
    assert {"id", "chrom", "pos", "z", "group", "selected"} <= set(variants)
    assert record["selected"] == variants.group[variants.selected].unique().tolist() != []
    bed = pd.read_csv(genome / "one/loci.bed", sep="\t", names=["chrom", "start", "end", "group"], index_col="group")
    spans = variants[variants.selected].groupby("group", sort=False).pos
    assert bed.start.equals(spans.min() - 1) and bed.end.equals(spans.max())
    assert (record["version"], record["seed"], record["settings"]["n_ref"]) == (1, 3, 300)


def both_steps(genome, folder):
    return [
        ["prepare", "--ref", genome / "panel", "--out", folder / "store"],
        ["run", genome / "trait.csv.gz", "--ref", folder / "store", "--out", folder / "out", "--seed", 3],
    ]


def tables(folder):
    return [(folder / name).read_bytes() for name in ("groups.tsv", "variants.tsv")]


@pytest.mark.slow
def test_two_workers(genome, tmp_path):
    for step in both_steps(genome, tmp_path):
        assert ghostfwer(*step, "--workers", 2).returncode == 0
    assert tables(tmp_path / "out") == tables(genome / "one")


@pytest.mark.slow
def test_dask_with_a_worker_killed(genome, tmp_path):
    class DieOnce(WorkerPlugin):
        """Kills the first worker to start a task while the fuse file exists."""

        def __init__(self, fuse):
            self.fuse = fuse

        def transition(self, key, start, finish, **_):
            if finish == "executing" and self.fuse.exists():
                self.fuse.unlink()
                os.kill(os.getpid(), signal.SIGKILL)

    fuse = tmp_path / "fuse"
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(local_directory=tmp_path, **options) as cluster, Client(cluster) as client:
        client.register_plugin(DieOnce(fuse))
        for step in both_steps(genome, tmp_path):
            fuse.touch()
            done = ghostfwer(*step, "--scheduler", cluster.scheduler_address)
            assert done.returncode == 0 and not fuse.exists(), done.stderr
    assert tables(tmp_path / "out") == tables(genome / "one")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--alpha", "2"], "alpha must be"),
        (["--seed", "-1"], "--seed must be"),
        (["--resolution", "wide"], "resolution must be"),
        (["--column", "z"], "ROLE=NAME"),
        (["--column", "z=absent"], "no column named absent"),
        (["--n-ref", "500"], "--ld-variants"),
        (["--genes", "absent.bed"], "does not exist"),
        (["--workers", "0"], "workers"),
        (["--narrow"], "--method calibrated"),
        (["--method", "calibrated", "--fdr", "0.1"], "--fdr"),
    ],
)
def test_bad_input_exits_with_2(genome, tmp_path, capsys, options, message):
    assert (
        main(
            [
                "run",
                str(genome / "trait.csv.gz"),
                "--ref",
                str(genome / "panel"),
                "--out",
                str(tmp_path / "out"),
                *options,
            ]
        )
        == 2
    )
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_sigterm_leaves_no_scratch_files(genome, tmp_path):
    command = ["run", genome / "trait.csv.gz", "--ref", genome / "panel", "--out", tmp_path / "out", "--workers", "1"]
    with subprocess.Popen([Path(sys.executable).with_name("ghostfwer"), *command, "--quiet"]) as process:
        while not list(tmp_path.glob(".ghostfwer-*/*")) and process.poll() is None:
            time.sleep(0.002)
        process.terminate()
    assert process.returncode == 143 and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("error", "message"),
    [(OSError(28, "No space left on device"), "Free some space"), (MemoryError(), "not enough memory")],
)
def test_a_machine_at_its_limit_gives_one_message(genome, tmp_path, capsys, monkeypatch, error, message):
    def fail(_):
        raise error

    monkeypatch.setattr("os.fsync", fail)
    arguments = ["run", genome / "trait.csv.gz", "--ref", genome / "store", "--out", tmp_path / "out", "--workers", 1]
    assert main([*map(str, arguments), "--quiet"]) == 2
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_start_up_imports_nothing_heavy():
    code = "import sys, ghostfwer_nb.gwas.cli; print({'numpy', 'pandas', 'scipy'} & set(sys.modules))\n"
    code += "ghostfwer_nb.select; print({'cvxpy', 'numba', 'matplotlib', 'statsmodels'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["set()", "set()"]
