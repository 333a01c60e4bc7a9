"""A study's files and variants as they are really written, and the part of the genome that a run is for."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
from test_sources import publish

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.cli import main
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
METHODS = pytest.mark.parametrize("method", ["signals", "calibrated", "knockoff"])


def run(*args, method="signals", **options):
    return gf.run(*args, method=method, progress=False, **options)


def said(analysis, text):
    return any(text in note for note in analysis.result.warnings)


@pytest.fixture(scope="module")
def expected(sumstats, panel):
    return run(sumstats, panel.prefix, all_variants=True)


def assert_the_same_scores(analysis, expected):
    assert len(analysis.variants) == 400 and np.allclose(analysis.variants.z, expected.variants.z)
    assert analysis.selected.pos.tolist() == expected.selected.pos.tolist()


@pytest.mark.slow
def test_one_file_for_each_chromosome(sumstats, panel, expected, tmp_path, capsys):
    for chrom, table in sumstats.groupby("chrom"):
        (table if chrom == 1 else table.iloc[:, ::-1].assign(info=1.0)).to_csv(
            tmp_path / f"chr{chrom}.csv", index=False
        )
    files = [str(tmp_path / "chr1.csv"), str(tmp_path / "chr2.csv")]
    for given in (files, tmp_path / "chr*.csv", str(tmp_path / "chr{chrom}.csv")):
        assert_the_same_scores(run(given, panel.prefix, all_variants=True), expected)
    out = str(tmp_path / "out")
    assert (
        main(["run", *files, "--ref", str(panel.prefix), "--out", out, "--method", "signals", "--exclude", "mhc"]) == 0
    )
    assert capsys.readouterr().err == ""  # which is no terminal, and so gets no progress bars
    assert gf.repeat(out).selected.lead.tolist() == ["v1-60", "v2-310"]
    sumstats[200:].assign(z=-sumstats.z).to_csv(files[1], index=False)
    with pytest.raises(ValueError, match="has moved or changed"):
        gf.repeat(out)


def test_files_that_are_not_of_one_trait(sumstats, panel, tmp_path):
    sumstats.to_csv(tmp_path / "a.csv", index=False)
    others = {
        "several traits": sumstats.assign(z=sumstats.z + 1),
        "same statistics": sumstats.rename(columns={"z": "beta"}).assign(se=1.0),
        "In b.csv: .*only a header": sumstats[:0],
    }
    for message, table in others.items():
        table.to_csv(tmp_path / "b.csv", index=False)
        with pytest.raises(ValueError, match=message):
            run(tmp_path / "?.csv", panel.prefix)


@METHODS
def test_a_run_on_a_part_says_so_or_spends_its_share(sumstats, panel, method):
    parts = sumstats[:200], sumstats[200:300], sumstats[300:]
    assert said(run(parts[0], panel.prefix, method=method), "50% of the reference, and alpha covers only that part")
    shared = [run(part, panel.prefix, method=method, genome_wide=True) for part in parts]
    levels = [each.result.settings["alpha"] for each in shared]
    assert np.allclose(levels, [0.025, 0.0125, 0.0125], rtol=0.01) and sum(levels) <= 0.05
    assert not said(shared[0], "reference, and alpha") and shared[0].result.settings["genome_wide_alpha"] == 0.05
    assert shared[0].groups.equals(run(parts[0], panel.prefix, alpha=levels[0], method=method).groups)


def test_a_genomes_length_can_be_given(sumstats, panel, expected):
    assert not said(expected, "of the reference") and said(run(sumstats, panel.prefix, genome_wide=True), "only part")
    assert run(sumstats, panel.prefix, genome_wide=3000).result.settings["alpha"] == 6.63e-6
    with pytest.raises(ValueError, match="length in Mb"):
        run(sumstats, panel.prefix, genome_wide=3e9)


@METHODS
@pytest.mark.parametrize("prepared", [False, True])
def test_an_excluded_signal_still_explains_its_flanks(panel, store, tmp_path, method, prepared):
    """The region ends at the causal variant, in the middle of a locus. Cutting it out of the file selects the flank."""
    trait = panel.sumstats({60: 25, 310: -14}, np.random.default_rng(1))
    ref = store if prepared else panel.prefix
    cut = run(trait[(trait.chrom == 2) | ~trait.pos.between(55_000, 61_000)], ref, method=method)
    analysis = run(trait, ref, tmp_path, method=method, exclude="chr1:55,000-61,000")
    assert cut.selected.chrom.tolist()[0] == "1" and analysis.selected.lead.tolist() == ["v2-310"]
    for table in (
        analysis.variants,
        analysis.groups,
        analysis.passed_over().merge(panel.variants, left_on="lead", right_on="id", suffixes=("_", "")),
    ):
        assert not ((table.chrom.astype(str) == "1") & table.pos.between(55_000, 61_000)).any()
    assert analysis.passed_over().reason.str.contains("excluded region").any()
    assert analysis.fates["dropped: in an excluded region"] == 7 and not said(analysis, "strong signal")
    assert "v1-60" not in (tmp_path / "report.html").read_text()


def test_an_effect_beside_an_excluded_region_keeps_its_part_of_the_locus(sumstats, panel):
    analysis = run(sumstats, panel.prefix, method="calibrated", narrow=True, exclude=["1:1-53000", "1:70000-72000"])
    assert analysis.selected.group.tolist()[0] == "1:54000-69000" and analysis.intervals.lead.tolist() == ["v2-310"]
    groups = dict.fromkeys(panel.variants.id[50:75], "GENE")
    assert (
        "GENE" in run(sumstats, panel.prefix, method="calibrated", groups=groups, exclude="1:1-53000").result.selected
    )


def test_the_ways_to_exclude(sumstats, panel, tmp_path):
    (tmp_path / "regions.bed").write_text("chr1\t60999\t61000\tfirst\nchr2\t0\t2000\tsecond\n")
    table = pd.DataFrame({"chrom": [1, 2], "start": [61_000, 1], "end": [61_000, 2000]})
    for given in (tmp_path / "regions.bed", table, ["1:61000-61000", "2:1-2000"]):
        assert run(sumstats, panel.prefix, exclude=given).dropped().id.tolist() == ["v1-60", "v2-200", "v2-201"]
    assert said(run(sumstats, panel.prefix, exclude="6:25-34"), "none was excluded")
    with pytest.raises(ValueError, match="Exclude less"):
        run(sumstats, panel.prefix, exclude=["1:1-999999", "2:1-999999"])


CHAIN = """chain 1 chr1 900000 + 500 50500 chr1 900000 + 0 50000 1
50000

chain 1 chr1 900000 + 50500 80500 chr1 900000 - 820000 850000 2
30000

chain 1 chr1 900000 + 85500 300500 chr1 900000 + 85000 300000 3
215000

chain 1 chr2 900000 + 500 300500 chr2 900000 + 0 300000 4
300000
"""


@pytest.fixture(scope="module")
def palindromic(panel, sumstats, tmp_path_factory):
    """A panel with A/T variants, and the study in a build in which 1:50001-80000 is turned round."""
    folder = tmp_path_factory.mktemp("builds")
    is_at = sumstats.index % 4 == 0
    variants = panel.variants.assign(other_allele=np.where(is_at, "T", "G"))
    old = sumstats.assign(pos=sumstats.pos + 500)
    alleles = ["effect_allele", "other_allele"]
    old.loc[is_at, alleles] = old.loc[is_at, alleles].replace("G", "T")
    is_turned = (old.chrom == 1) & sumstats.pos.between(50_001, 80_000)
    old.loc[is_turned, "pos"] = 130_501 - sumstats.pos
    old.loc[is_turned, alleles] = old.loc[is_turned, alleles].map(dict(zip("ACGT", "TGCA", strict=True)).get)
    (folder / "old_to_new.chain.gz").write_bytes(gzip.compress(CHAIN.replace("\n", "\r\n").encode()))
    return Cohort(panel.genotypes, variants, folder / "panel").write().prefix, old, folder / "old_to_new.chain.gz"


@pytest.mark.parametrize("method", ["signals", "calibrated"])
@pytest.mark.parametrize(("has_ids", "lost"), [(False, 5), (True, 2)])
def test_a_chain_minds_strands_and_counts_its_losses(palindromic, expected, method, has_ids, lost):
    prefix, old, chain = palindromic
    analysis = run(old if has_ids else old.drop(columns="id"), prefix, chain=chain, method=method, all_variants=True)
    variants = analysis.variants.set_index("id")
    assert np.allclose(variants.z, expected.variants.set_index("id").z[variants.index])
    assert len(variants) == 400 - lost and analysis.fates["dropped: not lifted over"] == lost
    assert analysis.selected.pos.tolist() == [61_000, 111_000] and analysis.selected.file_pos.tolist() == [
        69_501,
        111_500,
    ]
    assert analysis.selected.file_effect_allele[0 if method == "signals" else 2] == old.effect_allele[60]
    assert said(analysis, "30 of them to the other strand. It lost 5")


def test_a_wrong_chain(palindromic, sumstats, panel, tmp_path):
    prefix, old, chain = palindromic
    with pytest.raises(ValueError, match="still not the panel's"):
        run(sumstats, panel.prefix, chain=chain)
    with pytest.raises(ValueError, match="Give a chain"):
        run(old.drop(columns="id"), prefix)
    for text, message in {
        "chrom start end\n": "not a chain file",
        CHAIN.replace("\n50000", "\n40000"): "chain file",
    }.items():
        (tmp_path / "chain").write_text(text)
        with pytest.raises(ValueError, match=message):
            run(old, prefix, chain=tmp_path / "chain")


@pytest.mark.parametrize("prepared", [False, True])
def test_a_references_second_build(sumstats, panel, expected, tmp_path, prepared):
    path = publish("GhostKnockoffGWAS", panel, tmp_path)
    for listing in path.rglob("Info*"):
        pd.read_csv(listing).eval("pos_hg38 = pos_hg19 + 123").to_csv(listing, index=False)
    ld = {"ref": gf.prepare(path, tmp_path / "store", progress=False).folder} if prepared else {"ref": path}
    for shift in (0, 123):
        analysis = run(sumstats.drop(columns="id").assign(pos=sumstats.pos + shift), all_variants=True, **ld)
        assert_the_same_scores(analysis, expected)
        assert (analysis.variants.file_pos - analysis.variants.pos == shift).all() and said(analysis, "GRCh38") == bool(
            shift
        )


def spelled(table, form):
    return [form.format(**row) for row in table.to_dict("records")]


@pytest.mark.parametrize(
    ("form", "lacking", "shift"),
    [
        ("{chrom}:{pos}_{other_allele}/{effect_allele}_{id}", ["effect_allele", "other_allele"], 0),
        ("chr{chrom}_{pos}_{other_allele}_{effect_allele}_b38", ["chrom", "pos", "effect_allele", "other_allele"], 0),
        ("{chrom}-{pos}-A-G", ["chrom", "other_allele"], 0),
        ("{chrom}:{pos}:A:G:imp:v1", [], 2_000_000),
        ("{chrom}:{pos}", [], 3000),  # where most of the file's own positions are a neighbour's
        ("{id}", [], 2_000_000),
    ],
)
def test_what_only_the_id_holds(sumstats, panel, expected, form, lacking, shift):
    table = sumstats.assign(id=spelled(sumstats, form), pos=sumstats.pos + shift).drop(columns=lacking)
    analysis = run(table, panel.prefix, all_variants=True)
    assert_the_same_scores(analysis, expected)
    assert said(analysis, "genome build") == bool(shift) and not said(analysis, "gap")


def test_plinks_effects_are_not_for_the_second_allele_of_an_id(sumstats, panel):
    table = pd.DataFrame({"SNP": spelled(sumstats, "{chrom}:{pos}:G:A"), "NMISS": 5000, "T": sumstats.z})
    with pytest.raises(ValueError, match="no alleles"):
        run(table, panel.prefix)


def test_a_strong_row_of_another_build_that_the_panel_lacks_is_still_placed(sumstats, panel):
    table = sumstats.assign(pos=sumstats.pos + 2_000_000)
    unmatched = table[150:151].assign(id="new", pos=table.pos[150] + 500, z=20.0)
    analysis = run(pd.concat([table, unmatched]), panel.prefix)
    assert analysis.selected.end[0] >= 151_500 and analysis.dropped().pos.tolist() == [2_151_500]


@pytest.mark.parametrize(("side", "end"), [("file", ""), ("file", ".0"), ("panel", ""), ("both", "")])
def test_bases_as_numbers(sumstats, panel, expected, tmp_path, side, end):
    numbers = {name: {"A": f"1{end}", "G": f"3{end}"} for name in ("effect_allele", "other_allele")}
    prefix = (
        Cohort(panel.genotypes, panel.variants.replace({} if side == "file" else numbers), tmp_path / "p")
        .write()
        .prefix
    )
    assert_the_same_scores(
        run(sumstats.replace({} if side == "panel" else numbers), prefix, all_variants=True), expected
    )


@pytest.mark.parametrize(("long", "short"), [("I3", "D"), ("I", "R"), ("R", "D"), ("TT", "-"), ("INS", "DEL")])
@pytest.mark.parametrize("by", ["id", "place"])
def test_indels_as_codes(sumstats, panel, expected, tmp_path, long, short, by):
    """The panel's shorter allele is what the dash notation gives for the longer one."""
    is_indel = sumstats.index % 10 == 0
    alleles = ["effect_allele", "other_allele"]
    variants = panel.variants.copy()
    variants.loc[is_indel, alleles] = ["TTTT", "TT"]
    table = sumstats.assign(pos=sumstats.pos + is_indel * (short == "-"))
    table.loc[is_indel, alleles] = table.loc[is_indel, alleles].replace({"A": long, "G": short})
    table.drop(columns=["id"] * (by == "place")).to_csv(tmp_path / "trait.tsv", sep="\t", index=False)
    prefix = Cohort(panel.genotypes, variants, tmp_path / "p").write().prefix
    assert_the_same_scores(run(tmp_path / "trait.tsv", prefix, all_variants=True), expected)


@pytest.mark.parametrize(
    ("in_panel", "in_file", "files"), [("PAR1", "X", 1), ("X", "XY", 1), ("PAR1", "X", 2), ("25", "PAR1", 2)]
)
def test_the_ends_of_x(sumstats, panel, tmp_path, in_panel, in_file, files):
    def named(table, end):
        return table[:200].assign(chrom=np.where(table.index[:200] < 75, end, "X"))

    variants = named(panel.variants, in_panel)
    runs = [slice(200)] if files == 1 else [slice(75), slice(75, 200)]
    ref = [Cohort(panel.genotypes[:, run], variants[run], tmp_path / f"p{run.stop}").write().prefix for run in runs]
    analysis = run(named(sumstats, in_file).drop(columns="id"), ref, tmp_path / "out", all_variants=True)
    assert len(analysis.variants) == 200 and analysis.selected.lead.tolist() == ["v1-60"]
    assert (tmp_path / "out/loci.bed").read_text().startswith("chrX\t") and analysis.selected.file_chrom[0] == in_file
    assert json.loads((tmp_path / "out/run.json").read_text())["fates"].keys() <= {
        "used: same alleles",
        "used: alleles swapped",
    }
