"""Every row meets its own variant, whatever its id says, and the reference decides what a chromosome's name means."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_placement import run, said

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.matching.alignment import align
from ghostfwer_nb.gwas.matching.placement import place
from ghostfwer_nb.gwas.reading.sumstats import load_sumstats
from ghostfwer_nb.gwas.reading.tables import read_variant_list
from ghostfwer_nb.gwas.sources.source import assemble
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
ALLELES = ["effect_allele", "other_allele"]


def split_sites(rng, sites=150):
    """Variants with the reference allele second. Some sites have two bases, and some an insertion and a deletion."""
    rows = []
    for chrom in "12":
        for pos in 10_000 + 5 * rng.choice(np.arange(1, 2 * sites), sites, replace=False):
            ref, alt, third = rng.permutation(list("ACGT"))[:3]
            kinds = [(alt, ref)], [(alt, ref), (third, ref)], [(ref + alt, ref), (ref, ref + alt)]
            rows += [(f"rs{chrom}{pos}", chrom, pos, *each) for each in kinds[rng.choice(3, p=[0.8, 0.1, 0.1])]]
    table = pd.DataFrame(rows, columns=["id", "chrom", "pos", *ALLELES])
    return table.assign(frequency=rng.uniform(0.05, 0.95, len(table)), z=1.0 + np.arange(len(table)))


def spelled(table, first, second):
    return table.chrom + ":" + table.pos.astype(str) + ":" + table[first] + ":" + table[second]


def some_of(ids, others, rng, share):
    return ids.mask(rng.random(len(ids)) < share, np.asarray(others))


IDS = {
    "as they are": lambda table, rng: table.id,
    "none": lambda table, rng: pd.Series(None, table.index, dtype=object),
    "reference first": lambda table, rng: spelled(table, "other_allele", "effect_allele"),
    "reference second": lambda table, rng: spelled(table, *ALLELES),
    "positions": lambda table, rng: table.chrom + ":" + table.pos.astype(str),
    "some missing": lambda table, rng: some_of(table.id, [None] * len(table), rng, 0.3),
    "some positional": lambda table, rng: some_of(table.id, spelled(table, *ALLELES), rng, 0.5),
    "some wrong": lambda table, rng: some_of(table.id, rng.permutation(table.id), rng, 0.1),
    "shuffled": lambda table, rng: rng.permutation(table.id),
    "rolled": lambda table, rng: np.roll(table.id, 1),
    "all one": lambda table, rng: "rs1",
    "of another build": lambda table, rng: spelled(table.assign(pos=table.pos - 35), *ALLELES),
}
WRONG = {"some wrong", "shuffled", "rolled"}


def meet(variants, rows, **options):
    """The true Z-score of each of the panel's variants, and the one that reached it."""
    panel = assemble([read_variant_list(variants.drop(columns=["z", "frequency"]))], [], 500, "panel").variants
    truth = variants.iloc[panel["column"]]

    def aligner(ours, theirs):
        return align(ours, theirs, frequency_of=truth.frequency.to_numpy().take, **options)

    return truth.z.to_numpy(), place(load_sumstats(rows), None, panel, None, aligner)[1].z


def swapped(rows, where):
    rows = rows.copy()
    rows.loc[where, ALLELES] = rows.loc[where, ALLELES[::-1]].to_numpy()
    return rows.assign(z=rows.z.mask(where, -rows.z), frequency=rows.frequency.mask(where, 1 - rows.frequency))


@settings(max_examples=60)
@given(st.integers(0, 999), st.sampled_from(list(IDS)), st.sampled_from(list(IDS)), st.booleans(), st.booleans())
def test_no_z_score_reaches_another_variant_whatever_the_ids(seed, in_file, in_panel, is_mixed, has_frequencies):
    rng = np.random.default_rng(seed)
    variants = split_sites(rng)
    rows = variants.assign(id=IDS[in_file](variants, rng))
    rows = swapped(rows, is_mixed & (rng.random(len(rows)) < 0.5)).sample(frac=0.9, random_state=seed)
    rows = rows if has_frequencies else rows.drop(columns="frequency")
    variants = variants.assign(id=IDS[in_panel](variants, rng))
    truth, found = meet(variants, rows)
    is_checked = ~np.isnan(found)
    if WRONG.intersection([in_file, in_panel]):  # a wrong id is believed where it is all that tells two indels apart
        is_indel = variants.effect_allele.str.len() != variants.other_allele.str.len()
        has_both = variants.z.isin(rows.z.abs()).groupby([variants.chrom, variants.pos]).transform("all")
        is_checked &= np.isin(truth, variants.z[~is_indel | (has_both & (not is_mixed))])
    assert np.array_equal(found[is_checked], truth[is_checked])
    is_base = rows.effect_allele.str.len() == rows.other_allele.str.len()
    assert set(rows.z[is_base].abs()) <= set(found)


@given(st.integers(0, 999), st.sampled_from(["as they are", "some missing", "some positional", "some wrong"]))
def test_nor_in_another_genome_build(seed, in_file):
    rng = np.random.default_rng(seed)
    variants = split_sites(rng)
    rows = variants.assign(pos=variants.pos + np.where(variants.chrom == "1", 35, -7000))
    truth, found = meet(variants, rows.assign(id=IDS[in_file](rows, rng)))
    assert np.mean(found == truth) > 0.99 and np.isnan(found[found != truth]).all()


def test_a_stretch_that_was_turned_round_is_matched_by_its_ids():
    variants = split_sites(np.random.default_rng(0))
    is_turned = variants.pos.between(10_500, 11_000)
    truth, found = meet(variants, variants.assign(pos=5000 + variants.pos.mask(is_turned, 21_500 - variants.pos)))
    assert np.array_equal(found, truth)


@pytest.mark.parametrize("has_ids", [False, True])
def test_one_chromosome_in_another_build(has_ids):
    variants = split_sites(np.random.default_rng(0), sites=600)
    variants = variants.assign(pos=variants.pos * np.where(variants.pos % 3, 1, 7))
    rows = variants.assign(pos=variants.pos + 35 * (variants.chrom == "2"))
    truth, found = meet(variants, rows if has_ids else rows.drop(columns="id"))
    is_matched = ~np.isnan(found)
    assert np.array_equal(found[is_matched], truth[is_matched])
    assert is_matched.sum() == (len(rows) if has_ids else np.count_nonzero(rows.chrom == "1"))


def test_an_indel_is_not_taken_for_its_mirror_image_that_the_file_lacks():
    variants = split_sites(np.random.default_rng(0))
    longer = np.sign(variants.effect_allele.str.len() - variants.other_allele.str.len())
    lone = variants.id == variants.id[longer > 0].iloc[0]
    rows = variants[~(lone & (longer > 0))].drop(columns=["id", "frequency"])
    truth, found = meet(variants[~(lone & (longer < 0))], rows)
    assert truth[np.isnan(found)].tolist() == variants.z[lone & (longer > 0)].tolist()


@pytest.fixture(scope="module")
def mirrored(panel, tmp_path_factory):
    """A panel in which the causal insertion shares its position and its id with a rare deletion, and a study of it."""
    rng = np.random.default_rng(0)
    genotypes, variants = panel.genotypes.copy(), panel.variants.copy()
    genotypes[:, 61] = rng.binomial(2, 0.03, len(genotypes))
    variants.loc[[60, 61], ["id", "pos", *ALLELES]] = [["rs7", 61_000, "AT", "A"], ["rs7", 61_000, "A", "AT"]]
    cohort = Cohort(genotypes, variants, tmp_path_factory.mktemp("mirrored") / "p").write()
    z = (14 * cohort.scaled[:, 60] + rng.standard_normal(len(genotypes))) @ cohort.scaled
    return cohort.prefix, variants.assign(z=z, frequency=genotypes.mean(axis=0) / 2)


@pytest.mark.parametrize("prepared", [False, True])
def test_the_frequency_tells_an_insertion_from_a_deletion(mirrored, tmp_path, prepared):
    prefix, rows = mirrored
    ref = gf.prepare(prefix, tmp_path, progress=False) if prepared else prefix
    one_row = swapped(rows, rows.index == 60).drop(index=61)
    assert run(one_row, ref).selected.lead.tolist() == ["rs7[AT/A]"]
    in_doubt = run(one_row.drop(columns="frequency"), ref)
    assert said(in_doubt, "fit two variants") and in_doubt.dropped().reason.tolist() == ["fits two variants"]
    assert in_doubt.selected.start[0] <= 61_000 <= in_doubt.selected.end[0]


def test_a_shared_id_serves_a_file_without_positions_and_the_users_tables(mirrored):
    prefix, rows = mirrored
    assert run(rows.drop(columns=["chrom", "pos"]), prefix).selected.lead.tolist() == ["rs7[AT/A]"]
    for name in ("rs7", "rs7[AT/A]", "1:61000:AT:A"):
        groups = dict.fromkeys([name, *rows.id[50:60], *rows.id[62:75]], "GENE")
        analysis = run(rows, prefix, method="calibrated", groups=groups)
        assert analysis.selected[["group", "lead"]].to_numpy().tolist() == [["GENE", "rs7[AT/A]"]]
        assert not said(analysis, "not in the panel")


def test_a_wrong_id_is_ignored_with_a_note(sumstats, panel):
    analysis = run(sumstats.assign(id=sumstats.id.replace("v1-60", "v1-160")).drop(index=160), panel.prefix)
    assert analysis.selected.lead.tolist() == ["v1-60", "v2-310"] and said(analysis, "disagrees with their position")


@pytest.mark.parametrize(("step", "whose"), [(-1, "file"), (1, "reference")])
@pytest.mark.parametrize("lacking", [[], ["id"]])
def test_positions_that_count_from_0(sumstats, panel, step, whose, lacking):
    analysis = run(sumstats.assign(pos=sumstats.pos + step).drop(columns=lacking), panel.prefix)
    assert analysis.selected.pos.tolist() == [61_000, 111_000] and said(analysis, f"{whose}'s positions seem to be 0-")


def test_a_repeated_row_changes_nothing(panel):
    rows = panel.sumstats({20: 12, 180: 13}, np.random.default_rng(1))
    copy = swapped(rows.assign(frequency=np.nan), rows.index == 180)[180:181].assign(id="another name")
    once, twice = (run(table, panel.prefix) for table in (rows, pd.concat([rows, copy])))
    assert len(once.groups) == 2 and twice.groups.equals(once.groups) and twice.fates["dropped: duplicate"] == 1


def with_names(panel, sumstats, folder, in_panel, in_file):
    """The toy genome as four chromosomes, with effects on the first and the last, and without ids in the file."""
    prefix = Cohort(panel.genotypes, panel.variants.assign(chrom=np.repeat(in_panel, 100)), folder / "p").write().prefix
    return sumstats.assign(chrom=np.repeat(in_file, 100)).drop(columns="id"), prefix


@pytest.mark.parametrize(
    ("in_panel", "in_file", "written", "in_bed"),
    [
        ("23 24 29 X", "23 24 29 X", "23 X", "chr23 chrX"),
        ("23 24 25 26", "23 24 25 26", "23 26", "chr23 chr26"),
        ("1 2 3 23", "chr1 chr2 chr3 chrX", "1 X", "chr1 chrX"),
        ("chr1 2 3 X", "NC_000001.11 2 3 23", "1 X", "chr1 chrX"),
        ("NC_000001.11 NC_000002.12 NC_000003.12 NC_000023.11", "1 2 3 23", "NC_000001.11 NC_000023.11", None),
        ("chrUn_gl1 s2 s3 scaffold_4", "UN_GL1 s2 s3 Scaffold_4", "chrUn_gl1 scaffold_4", None),
    ],
)
@pytest.mark.slow
def test_every_input_takes_the_references_names(panel, sumstats, tmp_path, in_panel, in_file, written, in_bed):
    rows, prefix = with_names(panel, sumstats, tmp_path, in_panel.split(), in_file.split())
    first, *_, last = in_file.split()
    for name, own in zip((first, last), written.split(), strict=True):
        alone = rows[rows.chrom == name]
        genes = pd.DataFrame({"chrom": [name], "start": 1, "end": 200_000, "name": "GENE"})
        analysis = run(gf.read_sumstats(alone), prefix, genes=genes)
        assert analysis.selected[["chrom", "genes"]].to_numpy().tolist() == [[own, "GENE"]]
        assert len(analysis.locus(f"{name}:1-200000").statistics) == 100
        assert run(rows, prefix, exclude=f"{name}:1-200000").selected.chrom.tolist() == [
            each for each in written.split() if each != own
        ]
    blocks = pd.DataFrame({"chrom": [last], "start": 110_500, "end": 112_500})
    analysis = run(rows, prefix, tmp_path / "out", method="calibrated", blocks=blocks)
    assert f"{written.split()[1]}:111000-112000" in analysis.groups.group.tolist()
    run(rows, prefix, tmp_path / "out", overwrite=True)
    bed = pd.read_table(tmp_path / "out/loci.bed", header=None)
    assert sorted(bed[0]) == sorted((in_bed or written).split())


def test_numbers_that_may_be_autosomes_can_be_kept(panel, sumstats, tmp_path):
    rows, prefix = with_names(panel, sumstats, tmp_path, *[["21", "22", "24", "23"]] * 2)
    as_human = run(rows, prefix)
    assert as_human.selected.chrom.tolist() == ["21", "X"] and said(as_human, "pass nonhuman=True")
    assert any("a male counts 0 or 2" in each for each in as_human.result.assumptions)
    store = gf.prepare(prefix, tmp_path / "store", nonhuman=True, progress=False)
    for kept in (run(rows, prefix, nonhuman=True), run(rows, store)):
        assert kept.selected.chrom.tolist() == ["21", "23"] and not said(kept, "nonhuman")
        assert not any("male" in each for each in kept.result.assumptions)


def test_a_chain_decides_what_the_old_builds_numbers_are(panel, sumstats, tmp_path):
    for in_panel, in_chain in [("23", "chr23"), ("X", "chrX")]:
        (folder := tmp_path / in_panel).mkdir()
        names = ["1", "2", "29" if in_panel == "23" else "3", in_panel]
        rows, prefix = with_names(panel, sumstats, folder, names, [*names[:3], "23"])
        (folder / "chain").write_text(
            f"chain 1 {in_chain} 900000 + 500 300500 {in_chain} 900000 + 0 300000 1\n300000\n"
        )
        analysis = run(rows[300:].assign(pos=rows.pos + 500), prefix, chain=folder / "chain")
        assert analysis.selected[["chrom", "pos"]].to_numpy().tolist() == [[in_panel, 111_000]]


def test_chance_matches_in_another_build_are_no_shift_of_one_base(sumstats, panel):
    steps = np.select([sumstats.index < 15, sumstats.index < 27], [999, 1001], 500)
    analysis = run(sumstats.assign(pos=sumstats.pos + steps), panel.prefix)
    assert said(analysis, "another genome build") and not said(analysis, "0-based")
    assert analysis.selected.lead.tolist() == ["v1-60", "v2-310"]
