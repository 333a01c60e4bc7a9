"""A column is read with its neighbours, a message names the true cause, and its advice works when it is followed."""

import gzip
import json
import re
import shlex
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pytest
from scipy import stats
from test_placement import run, said

import ghostfwer_nb as gf
from ghostfwer_nb.gwas import cli
from ghostfwer_nb.gwas.reading.tables import read_genes
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
LEADS = ["v1-60", "v2-310"]


@pytest.fixture(scope="module")
def study(panel):
    """The toy study with the panel's alleles, and with every usual column."""
    z = (
        14 * panel.scaled[:, 60] - 12 * panel.scaled[:, 310] + np.random.default_rng(1).normal(size=500)
    ) @ panel.scaled
    frequency = panel.genotypes.mean(axis=0) / 2
    se = (2 * frequency * (1 - frequency) * 20_000) ** -0.5
    table = panel.variants.rename(columns={"effect_allele": "ea", "other_allele": "oa"})
    return table.assign(z=z, beta=z * se, se=se, p=2 * stats.norm.sf(abs(z)), n=20_000, eaf=frequency)


@pytest.fixture
def command(panel, tmp_path, capsys, monkeypatch):
    """Runs the command line on a table, and gives its exit status and all that it printed, on one line."""
    monkeypatch.chdir(tmp_path)

    def call(table, flags="--method signals", ref=panel.prefix, name="trait.tsv"):
        table.to_csv(name, sep="\t", index=False)
        status = cli.main(
            ["run", name, "--ref", str(ref), "--out", "out", "--overwrite", "--workers", "1", *shlex.split(flags)]
        )
        return status, " ".join("".join(capsys.readouterr()).split())

    return call


def selected(column="lead"):
    return pd.read_table("out/groups.tsv").query("selected")[column].tolist()


def advised(text, pattern=r"--column \w+=\w+"):
    return "--method signals " + re.search(pattern, text)[0]


LAYOUTS = {
    "GTEx": "gene_id=G variant_id=chr{chrom}_{pos}_{oa}_{ea}_b38 tss_distance={pos} af={eaf} "
    "pval_nominal={p} slope={beta} slope_se={se}",
    "GBMI": "#CHR={chrom} POS={pos} REF={oa} ALT={ea} inv_var_meta_beta={beta} inv_var_meta_sebeta={se} "
    "inv_var_meta_p={p} inv_var_het_p=0.5 direction=++- N_case=8000 N_ctrl=12000",
    "eQTLGen": "Pvalue={p} SNP={id} SNPChr={chrom} SNPPos={pos} AssessedAllele={ea} OtherAllele={oa} Zscore={z} "
    "Gene=G GeneChr=1 GenePos=5 NrCohorts=30 NrSamples={n}",
    "eQTL Catalogue": "molecular_trait_id=G chromosome={chrom} position={pos} ref={oa} alt={ea} beta={beta} se={se} "
    "an=40000",
    "GWAMA": "rs_number={id} reference_allele={ea} other_allele={oa} beta={beta} se={se} n_studies=2 n_samples={n}",
    "DIAMANTE": "chromosome(b37)={chrom} position(b37)={pos} effect_allele={ea} other_allele={oa} "
    "Fixed-effects_beta={beta} Fixed-effects_SE={se} Fixed-effects_p-value={p}",
    "Hail": 'locus=chr{chrom}:{pos} alleles=["{oa}","{ea}"] n={n} beta={beta} standard_error={se} t_stat={z} '
    "p_value={p}",
    "METAL": "MarkerName={id} Allele1={ea} Allele2={oa} Effect={beta:.3f} StdErr={se:.2f} log(P)={log_p} N={n}",
    "GMMAT": "CHR={chrom} SNP={id} cM=0 POS={pos} A1={oa} A2={ea} N={n} AF={eaf} BETA={beta} SE={se} converged=TRUE",
    "RVTESTS": "CHROM={chrom} POS={pos} REF={oa} ALT={ea} N_INFORMATIVE={n} Test={chrom}:{pos} Beta={beta} SE={se}",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_common_layout_reads_as_it_is(study, tmp_path, name):
    names, forms = zip(*(each.split("=") for each in LAYOUTS[name].split()), strict=True)
    rows = ["\t".join(forms).format(**row) for row in study.assign(log_p=np.log10(study.p)).to_dict("records")]
    (tmp_path / "trait").write_text("\n".join(["\t".join(names), *rows, ""]))
    table = gf.read_sumstats(tmp_path / "trait")
    assert np.allclose(table.z, study.z, atol=0.06) and table.effect_allele.tolist() == study.ea.tolist()
    assert table.other_allele.tolist() == study.oa.tolist()
    assert name in ("GWAMA", "METAL") or table.pos.tolist() == study.pos.tolist()
    assert name in ("GTEx", "DIAMANTE") or (table.n == 20_000).all()


def test_each_file_has_its_own_odds_ratios(study):
    table = study.drop(columns=["z", "p"]).rename(columns={"beta": "effect"})
    odds = table.assign(effect=np.exp(table.effect))
    for files in ([table[:200], odds[200:]], [odds[:395], odds[395:]], [odds[:5], odds[5:200], table[200:]]):
        assert np.allclose(gf.read_sumstats(files).z, study.z)


def test_effects_per_standard_deviation_give_the_same_result(study, panel):
    per_allele = run(study.drop(columns="z"), panel.prefix).variants
    standardised = run(study.drop(columns="z").assign(beta=study.z / 100, se=0.01), panel.prefix).variants
    assert np.allclose(standardised.pip, per_allele.pip, atol=1e-4, equal_nan=True)


def test_a_variant_that_lacks_half_the_cases_has_half_the_information(study, panel):
    is_short = study.index % 3 == 0
    table = study[["id", "ea", "oa"]].assign(z=study.z * np.where(is_short, 0.72, 1))
    counts = {"nca": np.where(is_short, 5000, 10_000), "nco": 490_000}
    by_counts = run(gf.read_sumstats(table.assign(**counts)), panel.prefix)
    by_size = run(table.assign(n=500_000, neff=4 / (1 / counts["nca"] + 1 / 490_000)), panel.prefix)
    ignored = run(table.assign(n=counts["nca"] + 490_000), panel.prefix)
    pips = [each.variants.set_index("id").pip["v1-60"] for each in (by_counts, by_size, ignored)]
    assert pips[0] == pytest.approx(pips[1], abs=0.02) and pips[0] > 0.9 > 0.1 > pips[2]


def test_frequencies_of_the_other_allele(study, panel, command, tmp_path):
    rare = panel.genotypes * (np.random.default_rng(0).random(panel.genotypes.shape) < 0.4)
    prefix = Cohort(rare, panel.variants, tmp_path / "rare").write().prefix
    table = study.assign(eaf=rare.mean(axis=0) / 2).rename(columns={"ea": "a2", "oa": "a1", "eaf": "af"})
    _, text = command(table, "--method signals --force", prefix)
    reversed_z = pd.read_table("out/variants.tsv").z
    _, again = command(table, advised(text) + " --force", prefix)
    assert "those of the other allele" in text and "those of the other allele" not in again
    assert np.allclose(pd.read_table("out/variants.tsv").z, -reversed_z)


def test_a_second_result_is_taken_whole(study, command):
    table = study.drop(columns="z")
    table = table.assign(beta_adj=-2 * table.beta, se_adj=2 * table.se, p_adj=table.p)
    _, text = command(table)
    status, again = command(table, advised(text))
    assert status == 0 and "--column" not in again and selected("direction") == ["decrease", "increase"]
    saige = table.rename(columns={"ea": "allele2", "oa": "allele1", "eaf": "af_allele2", "beta_adj": "beta_c"})
    _, text = command(saige)
    assert "do not suit a panel's LD" in text and "--column" not in text


def test_other_tests_than_the_additive_one(study, command):
    status, text = command(study.assign(test="DOM"))
    assert status == 2 and "tests are DOM" in text
    assert command(study.assign(test="DOM"), advised(text))[0] == 0 and selected() == LEADS
    for term, is_marginal in {"ADDxbmi": False, "DOMDEV": False, "bmi": True, "ADD-INT_SNPxbmi": True}.items():
        notes = gf.read_sumstats(pd.concat([study.assign(test="ADD"), study.assign(test=term)])).attrs["notes"]
        assert ("not marginal" in " ".join(notes)) != is_marginal


def test_an_effect_allele_of_unknown_name(study, command):
    table = study.rename(columns={"ea": "counted"})
    status, text = command(table)
    assert status == 2 and "other allele in oa" in text and "counted" in text
    assert command(table, advised(text).replace("my_a1", "counted"))[0] == 0 and selected() == LEADS


def test_a_needless_chain(study, command):
    Path("chain").write_text(
        "".join(f"chain 1 {c} 900000 + 0 300000 {c} 900000 + 77 300077 {c}\n300000\n\n" for c in "12")
    )
    status, text = command(study.drop(columns="id"), "--method signals --chain chain")
    assert status == 2 and "may be needless" in text and "Give a chain" not in text


def test_a_chromosome_that_matches_nothing(study, panel):
    analysis = run(study.drop(columns="id").assign(pos=study.pos + 77 * (study.chrom == 2)), panel.prefix)
    assert said(analysis, "No row matches the panel on chromosome(s) 2") and not said(analysis, "has no LD")


def test_a_share_too_small_for_the_filter(study, command):
    status, text = command(study, "--genome-wide 3000")
    assert status == 2 and "With --genome-wide" in text and "--alpha" not in text
    assert command(study, "--genome-wide 3000 " + re.search(r"--method \w+", text)[0])[0] == 0 and selected() == LEADS


def test_the_default_method_names_the_peaks_that_it_passed_over(study, panel, command, tmp_path):
    genotypes = panel.genotypes.copy()
    genotypes[:, 150] = genotypes[:, 60]
    cohort = Cohort(genotypes, panel.variants, tmp_path / "far").write()
    z = (13 * cohort.scaled[:, 60] + np.random.default_rng(0).normal(size=500)) @ cohort.scaled
    table = panel.variants.assign(z=z)[:200]
    _, text = command(table, "--resolution 25", cohort.prefix)
    assert not selected() and "no signal" not in text and "v1-60 at" in text and "cannot be told apart" in text
    command(table, re.search(r"--method \w+", text)[0], cohort.prefix)
    assert selected("start")[0] <= 61_000 <= selected("end")[0]


def test_a_huge_effect_is_not_blamed_on_the_alleles(panel):
    study = panel.scaled + 0.2 * np.random.default_rng(0).normal(size=panel.scaled.shape) / np.sqrt(500)
    study /= np.linalg.norm(study, axis=0)
    z = np.random.default_rng(1).normal(size=500) @ study
    z[50:75] += 1000 * study[:, 60] @ study[:, 50:75]
    analysis = run(panel.variants.assign(z=z, n=10**7)[25:], panel.prefix, method="knockoff", resolution=100)
    assert analysis.selected.lead.tolist() == ["v1-60"] and not said(analysis, "disagree with the LD as a whole")


def test_a_variant_that_was_set_aside_does_not_lead(study, panel):
    analysis = run(
        study.assign(z=study.z.mask(study.index == 61, -20)).drop(columns=["beta", "p"]),
        panel.prefix,
        method="calibrated",
    )
    assert analysis.variants.set_aside[61] and analysis.selected.lead.tolist() == LEADS
    assert analysis.result.to_frame().query("selected").lead.tolist() == LEADS


def test_a_check_that_could_not_be_made_has_not_passed(study, command):
    command(study.assign(z=study.z.clip(-3, 3))[["id", "ea", "oa", "z"]])
    verdicts = json.loads(Path("out/run.json").read_text())["checks"]["verdicts"]
    assert {each["name"] for each in verdicts if each["status"] == "unknown"} == {"confounding", "fit"}
    assert "passed 4 of the 6" in Path("out/report.html").read_text()


def test_a_path_is_not_turned_into_flags(study, command):
    Path("alpha=0.1").mkdir()
    status, text = command(study[:0], name="alpha=0.1/n=5000.tsv")
    assert status == 2 and "--" not in text
    assert "n=5000.tsv has no header" in command(pd.DataFrame({"x": [1]}), name="alpha=0.1/n=5000.tsv")[1]


def test_a_mistyped_argument(study, panel):
    with pytest.raises(TypeError, match="'exlude'. Did you mean exclude"):
        run(study, panel.prefix, exlude="mhc")


def test_no_traceback_reaches_the_command_line(study, command, monkeypatch):
    monkeypatch.setattr(cli, "_execute", lambda *arguments: {}["key"])
    status, text = command(study)
    assert status == 1 and "unexpected fault" in text and "KeyError" in text


def test_layers_of_compression(study, tmp_path):
    text = study.to_csv(index=False).encode()
    with zipfile.ZipFile(tmp_path / "zip", "w") as archive:
        archive.writestr("trait.csv.gz", gzip.compress(text))
    (tmp_path / "twice").write_bytes(gzip.compress(gzip.compress(text)))
    (tmp_path / "pzstd").write_bytes(b"\x50\x2a\x4d\x18\x04\0\0\0\0\0\0\0" + pa.compress(text, "zstd", asbytes=True))
    for name in ("zip", "twice", "pzstd"):
        assert np.allclose(gf.read_sumstats(tmp_path / name).z, study.z)


def test_the_genes_of_an_annotation(study, panel, tmp_path):
    def annotation(*rows):
        lines = [f"{chrom}\tx\t{kind}\t{start}\t{end}\t.\t+\t.\t{rest}\n" for chrom, kind, start, end, rest in rows]
        (tmp_path / "genes.gff").write_text("".join(lines))
        return tmp_path / "genes.gff"

    spans = [(10, 20, "a"), (50, 60, "a"), (55, 70, "b"), (9000, 9100, "c")]
    exons = [(1, "exon", start, end, f'gene_id "U6"; transcript_id "{name}";') for start, end, name in spans]
    assert read_genes(annotation(*exons))[["start", "end"]].to_numpy().tolist() == [[10, 70], [9000, 9100]]
    transcripts = [(1, "transcript", *row[2:]) for row in exons[1:]]
    assert read_genes(annotation(*transcripts))[["start", "end"]].to_numpy().tolist() == [[50, 70], [9000, 9100]]

    genes = [("NC_000001.11", "gene", 1, 70_000, "Name=A"), ("NC_037329.1", "gene", 1, 120_000, "Name=B")]
    unnamed = run(study, panel.prefix, genes=annotation(*genes))
    assert unnamed.selected.genes.tolist() == ["A", ""] and said(unnamed, "It names 1, NC_037329.1")
    region = ("NC_037329.1", "region", 1, 10**8, "chromosome=2;genome=chromosome")
    assert run(study, panel.prefix, genes=annotation(region, *genes)).selected.genes.tolist() == ["A", "B"]


@pytest.fixture
def populations(panel, tmp_path):
    """A copy of the panel whose families are the populations ONE and TWO."""
    prefix = Cohort(panel.genotypes, panel.variants, tmp_path / "p").write().prefix
    Path(f"{prefix}.fam").write_text("".join(f"{'ONE' if i < 300 else 'TWO'} i{i} 0 0 0 -9\n" for i in range(500)))
    return prefix


def test_keep_takes_a_list(study, populations):
    people = [f"i{i}" for i in range(100)]
    for keep, count in [(people, 100), (pd.Series(people), 100), (["ONE"], 300), (("ONE", "TWO"), 500)]:
        assert run(study, populations, keep=keep).result.settings["n_ref"] == count
    with pytest.raises(ValueError, match="keep must be"):
        run(study, populations, keep=3)


def test_repeat_says_when_it_has_not(study, populations, command, capsys):
    command(study, "--method signals --keep ONE", populations)
    assert cli.main(["repeat", "out", "--out", "same"]) == 0
    record = json.loads(Path("out/run.json").read_text())
    Path("other.json").write_text(json.dumps(record | {"options": record["options"] | {"alpha": 0.01}}))
    assert cli.main(["repeat", "other.json", "--out", "other"]) == 1
    assert "differ from that run's, in groups.tsv, intervals.tsv" in capsys.readouterr().err
    Path("ONE").write_text("".join(f"i{i}\n" for i in range(100)))
    assert cli.main(["repeat", "out", "--out", "again"]) == 2 and "was no file" in capsys.readouterr().err


def test_a_locus_never_replaces_an_input(study, panel, tmp_path):
    study.to_csv(tmp_path / "trait.tsv", sep="\t", index=False)
    locus = run(tmp_path / "trait.tsv", panel.prefix).locus("v1-60")
    for overwrite in (False, True):
        with pytest.raises(ValueError, match="is an input"):
            locus.write(tmp_path / "trait", overwrite)


@pytest.mark.slow
def test_workers_end_with_a_parent_that_was_killed():
    script = (
        "import time; from ghostfwer_nb.method.core.parallel import run_tasks\n"
        "for _ in run_tasks(time.sleep, [(0.1,), (100,), (100,)], 3, 2): print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        parent.stdout.readline()
        children = psutil.Process(parent.pid).children()
        parent.kill()

    def alive():
        return [child for child in children if child.is_running() and child.status() != psutil.STATUS_ZOMBIE]

    deadline = time.monotonic() + 60
    while alive() and time.monotonic() < deadline:
        time.sleep(0.2)
    assert len(children) >= 2 and not alive()
