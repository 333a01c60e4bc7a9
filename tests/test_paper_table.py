"""What a user takes away: the file's own numbers, the dropped rows, genes, a locus, and the report."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from test_sources import publish

import ghostfwer_nb as gf
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
METHODS = pytest.mark.parametrize("options", [{"method": "signals"}, {"method": "calibrated", "narrow": True}, {}])
GENES = pd.DataFrame({"chrom": [1, 2], "start": [50_000, 123_000], "end": [70_000, 150_000], "name": ["IN", "BESIDE"]})


def run(*args, **options):
    return gf.run(*args, progress=False, **options)


@pytest.fixture(scope="module")
def study(sumstats, panel):
    """Half of the rows are for the panel's other allele."""
    frequency = panel.genotypes.mean(axis=0) / 2
    se = (2 * 50_000 * frequency * (1 - frequency)) ** -0.5
    eaf = np.where(sumstats.effect_allele == "A", frequency, 1 - frequency)
    p = 2 * stats.norm.sf(1.01 * sumstats.z.abs())
    return sumstats.assign(beta=sumstats.z * se, se=se, p=p, eaf=eaf, n=1_234_567).drop(columns="z")


def written(folder, name):
    return pd.read_csv(folder / f"{name}.tsv", sep="\t")


@METHODS
def test_every_table_has_the_files_own_numbers(study, panel, tmp_path, options):
    run(study, panel.prefix, tmp_path, genes=GENES, **options)
    for name, key in {"variants": "id", "groups": "lead", **({"intervals": "lead"} if options else {})}.items():
        table = written(tmp_path, name)
        own = study.set_index("id").loc[table[key]].reset_index()
        for column in ("id", "chrom", "pos", "effect_allele", "other_allele", "n"):
            assert table[f"file_{column}"].tolist() == own[column].tolist()
        assert np.allclose(
            table[["file_beta", "file_se", "file_eaf", "marginal_p"]], own[["beta", "se", "eaf", "p"]], 1e-5, 0
        )
        sign = np.where(table.effect_allele == table.file_effect_allele, 1, -1)
        assert np.allclose(table.z, sign * table.file_z) and np.allclose(table.file_z, own.beta / own.se, 1e-5)
    leads = written(tmp_path, "groups").query("selected")
    assert leads.nearest_gene.tolist() == ["IN", "BESIDE"] and leads.gene_distance.tolist() == [0, 12_000]


def test_the_released_columns_keep_their_places(study, panel):
    analysis = run(study, panel.prefix, method="signals", genes=GENES)
    assert list(analysis.variants)[15:19] == ["pip", "credible_set", "set_aside", "file_id"]
    assert list(analysis.groups)[17:20] == ["credible_set_sizes", "credible_sets", "other_allele"]
    assert list(analysis.intervals)[6:10] == ["group", "p_value", "level", "effect_allele"]


@pytest.mark.parametrize(
    ("name", "change", "with_panel", "by_name"),
    [
        ("eaf", lambda f: f, True, True),
        ("freq", lambda f: f, True, False),
        ("freq", lambda f: 1 - f, True, False),
        ("freq", lambda f: np.minimum(f, 1 - f), False, False),
        ("maf", lambda f: np.minimum(f, 1 - f), False, False),
    ],
)
def test_a_frequency_is_the_effect_alleles_only_beyond_doubt(study, panel, name, change, with_panel, by_name):
    table = study.drop(columns="eaf").assign(**{name: change(study.eaf)})
    matrix = gf.read_ld(np.corrcoef(panel.genotypes[:, :200].T), panel.variants[:200], 500)
    for ref, is_known in ((panel.prefix, with_panel), (matrix, by_name)):
        found = run(table, ref, method="signals", all_variants=True).variants[:200]
        assert np.allclose(found.file_eaf, study.eaf[:200]) if is_known else found.file_eaf.isna().all()
        assert np.allclose(found.file_maf, np.minimum(study.eaf, 1 - study.eaf)[:200])


def test_effects_as_files_give_them(study, panel):
    def leads(table):
        return run(table, panel.prefix, method="signals").selected

    beta = study.beta[[60, 310]]
    assert np.allclose(leads(study.assign(OR=np.exp(study.beta)).drop(columns="beta")).file_beta, beta)
    assert np.allclose(leads(study.assign(beta=np.exp(study.beta))).file_beta, beta)
    assert leads(study.assign(z=study.beta / study.se, se=5 * study.se)).file_se.isna().all()
    z = panel.sumstats({60: 45}, np.random.default_rng(1)).z
    strong = leads(study.assign(beta=z * study.se, p=2 * stats.norm.sf(z.abs()))).iloc[0]
    assert strong.marginal_p == 0 and np.isclose(
        -np.log(10) * strong.marginal_mlog10p, stats.norm.logsf(abs(z[60])) + np.log(2)
    )


@METHODS
def test_each_dropped_row_is_listed_with_its_reason(sumstats, panel, tmp_path, options):
    table = sumstats.assign(test="ADD", info=1.0).astype({"pos": "Int64"})
    changes = {
        "no Z-score": {"z": np.nan},
        "not the additive test": {"test": "DOM"},
        "no id or position": {"id": None, "pos": None},
        "not in the panel": {"id": "=1+1", "pos": 7},
        "alleles differ": {"effect_allele": "A", "other_allele": "C"},
        "INFO below 0.5": {"info": 0.2},
        "monomorphic in the panel": {},
    }
    for row, change in enumerate(changes.values(), 30):
        for column, value in change.items():
            table.loc[row, column] = value
    text = table.to_csv(sep="\t", index=False).replace("\n1\t3000\t", "\n#1\t3000\t")
    (tmp_path / "trait.tsv").write_text(text)
    prefix = Cohort(panel.genotypes * (np.arange(400) != 36), panel.variants, tmp_path / "p").write().prefix
    analysis = run(tmp_path / "trait.tsv", prefix, tmp_path / "out", min_info=0.5, **options)
    dropped = written(tmp_path / "out", "dropped").set_index("reason")
    assert dropped.id[list(changes)].fillna("").tolist() == ["v1-30", "v1-31", "", "'=1+1", "v1-34", "v1-35", "v1-36"]
    assert "v1-2" in dropped.id["commented out"]
    assert {f"dropped: {reason}": 1 for reason in dropped.index} == {
        k: v for k, v in analysis.fates.items() if "dropped" in k
    }


@pytest.mark.parametrize("form", ["panel", "store", "VIPRS", "PolyFun"])
@pytest.mark.parametrize("method", ["signals", "calibrated"])
def test_a_locus_has_statistics_and_ld_for_the_same_alleles(study, panel, store, tmp_path, form, method):
    ref = {"panel": panel.prefix, "store": store}.get(form) or publish(form, panel, tmp_path)
    analysis = run(study.sample(frac=1, random_state=0), ref, method=method)
    locus = analysis.locus("chr1:51000-75000", flank=0)
    table = locus.statistics
    assert table.id.tolist() == panel.variants.id[50:75].tolist() == locus.ld.index.tolist()
    copies = np.where(table.effect_allele == "A", panel.genotypes[:, 50:75], 2 - panel.genotypes[:, 50:75])
    assert np.allclose(locus.ld, np.corrcoef(copies.T), atol=0.005)
    assert (
        np.allclose(table.z, table.beta / np.sqrt(table.varbeta), 1e-5)
        and np.corrcoef(table.z, locus.ld["v1-60"] * table.z[10])[0, 1] > 0.8
    )
    assert np.allclose(table.eaf, copies.mean(axis=0) / 2)
    by_name, by_lead = (analysis.locus(name) for name in (analysis.selected.group.iloc[1], "v2-310"))
    assert by_name.statistics.equals(by_lead.statistics) and "v2-310" in by_name.ld


def test_a_locus_says_what_it_lacks(study, panel, tmp_path):
    flipped = study.assign(beta=study.beta.mask(study.index == 61, -study.beta))
    analysis = run(flipped, panel.prefix, method="signals", exclude="1:1-5000")
    with pytest.warns(gf.GhostWarning, match="set aside were left out: v1-61"):
        locus = analysis.locus("1:1-80000", flank=0)
    assert locus.statistics.id.tolist() == panel.variants.id[5:80].drop(61).tolist()
    locus.write(tmp_path / "locus")
    for attempt, message in [
        (lambda: locus.write(tmp_path / "locus"), "exists"),
        (lambda: analysis.locus("rs0"), "no group"),
        (lambda: analysis.locus("7:1-9"), "No variant"),
    ]:
        with pytest.raises(ValueError, match=message):
            attempt()
    with pytest.warns(gf.GhostWarning, match="does not know the LD"):
        run(study, publish("VIPRS", panel, tmp_path), method="signals").locus("1:1-200000")


AFTER_THE_TUTORIAL = """
inconsistency <- function(z) susieR::estimate_s_rss(z, ld, n = n)
one_flipped <- ifelse(stats$id == "v1-62", -stats$z, stats$z)
invisible(capture.output(shared <- coloc::coloc.abf(for_coloc, for_coloc)$summary[["PP.H4.abf"]]))
cat(inconsistency(stats$z), inconsistency(one_flipped), shared, stats$id[unlist(fit$sets$cs)])
"""


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("Rscript") is None, reason="needs R with susieR and coloc")
@pytest.mark.parametrize("kind", ["whole", "a blank n", "only z", "case-control"])
def test_the_tutorials_r_code_reads_a_locus(study, sumstats, panel, tmp_path, kind):
    if subprocess.run(["Rscript", "-e", "library(susieR); library(coloc)"], capture_output=True).returncode:
        pytest.skip("needs susieR and coloc")
    only_z = sumstats[["id", "chrom", "pos", "effect_allele", "other_allele", "z"]].assign(n=5000.0)
    table = {"whole": study, "a blank n": only_z.assign(n=only_z.n.mask(only_z.index == 61))}.get(kind, only_z)
    run(table, panel.prefix, method="signals").locus("v1-60", flank=0).write(tmp_path / "locus")
    page = json.loads((Path(__file__).parents[1] / "nbs/tutorials/downloads.ipynb").read_text())
    code = re.search("(?s)```r\n(.*?)```", "".join(line for cell in page["cells"] for line in cell["source"]))[1]
    code = code.replace("cases <- NA", "cases <- 0.2") if kind == "case-control" else code
    (tmp_path / "tutorial.R").write_text(code + AFTER_THE_TUTORIAL)
    printed = subprocess.check_output(["Rscript", "tutorial.R"], cwd=tmp_path, text=True)
    aligned, flipped, shared, *credible = printed.split()
    assert 10 * float(aligned) < float(flipped) and float(shared) > 0.99 and credible == ["v1-60"]


@METHODS
def test_the_report_explains_itself(study, panel, tmp_path, options):
    analysis = run(study, panel.prefix, tmp_path, genes=GENES, **options)
    page = (tmp_path / "report.html").read_text()
    first_screen = page[page.index("<h1>") : page.index("<img")]
    assert "approximate" in first_screen[: first_screen.index('class="ok"')] and "0.398 Mb" in first_screen
    for table, key in re.findall(r'(?s)<table class="sortable">(.*?)</table></div>\s*<ul class="key">(.*?)</ul>', page):
        assert re.findall("<button>(.*?)</button>", table) == re.findall("<b>(.*?)</b>", key)
    assert page.count('class="sortable"') == page.count('class="key"') > 1 and "<button>z</button>" not in page
    assert "BESIDE (12 kb)" in page and "doi:10.1093/biomtc/ujae082" in page
    if options:
        assert "marginal_z" in repr(analysis) and "conditional_p" in repr(analysis)


@pytest.mark.parametrize("method", ["signals", "calibrated"])
@pytest.mark.parametrize("per_mb", [1000, 4000])
def test_a_lone_variant_in_sparse_data_may_be_a_proxy(study, panel, tmp_path, method, per_mb):
    def spaced(table):
        return table.assign(pos=table.pos * 1000 // per_mb)

    prefix = Cohort(panel.genotypes, spaced(panel.variants), tmp_path / "p").write().prefix
    analysis = run(spaced(study), prefix, tmp_path / "out", method=method)
    assert (
        analysis.variants.credible_set.count() == 2 and analysis.selected.may_be_proxy.tolist() == [per_mb == 1000] * 2
    )
    views = (tmp_path / "out/report.html").read_text(), analysis._repr_html_(), repr(analysis)
    assert [bool(re.search("(be|hold) a proxy", view)) for view in views] == [per_mb == 1000] * 3


def test_the_manhattan_plot(study, panel):
    analysis = run(study[200:], panel.prefix, method="signals", genes=GENES)
    ax = analysis.plot_manhattan(Figure().subplots())
    assert [text.get_text() for text in ax.texts] == ["BESIDE (12 kb)"] and len(ax.get_legend().texts) == 3
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["0", "0.05", "0.1", "0.15", "0.2"]


MEASURE = """<script>document.title = [...document.querySelectorAll(".wide, html")].map(
  (each) => each.scrollWidth - each.clientWidth).join(" ")</script>"""


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("chromium") is None, reason="needs Chromium")
@pytest.mark.parametrize("options", [{"method": "signals"}, {"method": "calibrated", "narrow": True}, {"fdr": 0.1}])
def test_no_column_is_clipped_on_a_laptop(study, panel, tmp_path, options):
    def lengthened(table, shift):
        alleles = {name: table[name].replace("G", "A" + 30 * "CT") for name in ("effect_allele", "other_allele")}
        return table.assign(id=table.id + 30 * "_long", pos=table.pos + shift, **alleles)

    prefix = Cohort(panel.genotypes, lengthened(panel.variants, 2 * 10**8), tmp_path / "p").write().prefix
    genes = GENES.assign(name="ENSG00000123456-AS1")
    run(lengthened(study, 10**8), prefix, tmp_path / "out", genes=genes, **options)
    (page := tmp_path / "page.html").write_text((tmp_path / "out/report.html").read_text() + MEASURE)
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync"]
    flags += ["--disable-quic", "--disable-component-update", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags, "--window-size=1366,768", "--dump-dom", page.as_uri()]
    overflows = html.unescape(re.search("<title>(.*?)<", subprocess.check_output(command, text=True))[1]).split()
    assert len(overflows) > 4 and set(overflows) == {"0"}
