"""Released import paths and deprecated names still do what they did, and the live code knows nothing of them."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from ghostfwer_nb.gwas.alignment import align
from ghostfwer_nb.gwas.analysis import as_tsv
from ghostfwer_nb.gwas.genome import Work, model_genome
from ghostfwer_nb.gwas.ld import read_plink
from ghostfwer_nb.gwas.outcome import interval_table, posterior_columns
from ghostfwer_nb.gwas.side import Side
from ghostfwer_nb.gwas.sources.pgen import PgenFile
from ghostfwer_nb.gwas.store import Reference, pack_block, unpack_block
from ghostfwer_nb.gwas.trait import select_trait
from ghostfwer_nb.gwas.traits import Extras, Trait, pose
from ghostfwer_nb.gwas.zoom import zoom
from ghostfwer_nb.method.filter import Ranking
from ghostfwer_nb.method.groups import Grouping
from ghostfwer_nb.method.holm import conditional_p_values
from ghostfwer_nb.method.result import Hypotheses
from ghostfwer_nb.studies.simulator import ar1

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reading.sumstats import load_sumstats
from ghostfwer_nb.method import procedure, sdp
from ghostfwer_nb.released.paths import released_names

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
FIXTURES = Path(__file__).parent / "fixtures"


def python(script, *arguments):
    command = [sys.executable, "-W", "ignore", "-c", script, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()


def test_every_released_name_is_served():
    assert sum(map(len, released_names().values())) == 540
    for module, names in released_names().items():
        everything = {}
        exec(f"from {module} import *", everything)
        assert set(names) <= set(everything) and set(names) <= set(dir(import_module(module))), module


def test_a_moved_module_behaves_like_a_module():
    assert Ranking is import_module("ghostfwer_nb.method.knockoff.filter").Ranking
    assert pickle.loads(b"cghostfwer_nb.method.result\nResult\n.") is gf.Result  # as a user's own pickle names it
    with pytest.raises(ImportError, match="cannot import name 'nothing'"):
        exec("from ghostfwer_nb.method.filter import nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("ghostfwer_nb.method.nothing")


@pytest.mark.parametrize(
    ("statement", "advice"),
    [
        ("from ghostfwer_nb.method.filter import fwer_filter", "Use ghostfwer_nb.fwer_filter."),
        ("from ghostfwer_nb.method.filter import Ranking", "It is now ghostfwer_nb.method.knockoff.filter.Ranking,"),
        ("from ghostfwer_nb.gwas.trait import select_trait", "Use `run`."),
    ],
)
def test_an_old_path_warns_its_importer_and_names_the_replacement(statement, advice):
    with pytest.warns(DeprecationWarning, match=advice) as caught:
        exec(compile(statement, "users_program.py", "exec"))
    assert [warning.filename for warning in caught] == ["users_program.py"]


def test_a_question_is_still_posed():
    from ghostfwer_nb.method.features import Features, Question

    assert Question([3.0, 1.0]).pose(Features.read(np.eye(2))).hypotheses.z.tolist() == [3, 1]


def test_a_path_is_served_lazily():
    assert python("import sys, ghostfwer_nb.gwas.trait; print('numpy' in sys.modules)") == ["False"]


def test_only_a_version_1_store_loads_released_code_and_nothing_is_patched():
    script = """
import inspect, pkgutil, sys
import ghostfwer_nb as gf

def released():
    return {name for name in sys.modules if name.startswith("ghostfwer_nb.released.")}

def members():
    modules = [module for name, module in sys.modules.items() if name.startswith("ghostfwer_nb.")]
    classes = [each for module in modules for each in vars(module).values() if inspect.isclass(each)]
    ours = [each for each in classes if each.__module__.startswith("ghostfwer_nb.")]
    return {(each, name): value for each in ours for name, value in vars(each).items()}

for name in gf.__all__:
    getattr(gf, name)
gf.run(sys.argv[1] + "/trait-v2.tsv", sys.argv[1] + "/store-v2", progress=False)
print(len(released()))
before = members()
gf.run(sys.argv[1] + "/trait-v1.tsv", sys.argv[1] + "/store-v1", progress=False)
print(*sorted(released()))
for module in pkgutil.iter_modules(gf.released.__path__, "ghostfwer_nb.released."):
    __import__(module.name)
live = {owner for owner, _ in before}
print(len([key for key, value in members().items() if key[0] in live and before.get(key, ...) is not value]))
"""
    assert python(script, FIXTURES) == ["0", "ghostfwer_nb.released.version_1", "ghostfwer_nb.released.whitener", "0"]


def test_plan_and_decide():
    assert procedure.plan(None, 0.05, 1, False) == (19, 1, 1)
    ranking = Ranking(np.array([[0, 4, 0]]), np.array([[3.0, 2.0, 1.0]]))
    tested = Hypotheses(np.array([9.0, 1.0, 2.0]), Grouping(np.arange(3)))
    settings = {"copies": 19, "statistic": "marginal", "n_ref": None}
    assert procedure.decide("mine", ranking, 1, tested, settings, []).selected.tolist() == [0]


def test_select_trait_is_run(sumstats, store):
    reference = Reference.open(store)
    analysis = gf.run(sumstats, reference, progress=False)
    z = analysis.variants.z.to_numpy()
    result, variants = select_trait(reference, reference.variants(), z, 0.05, "likelihood", False, False, 0, 1, False)
    assert result.selected.tolist() == analysis.result.selected.tolist() and len(variants) == 400


def test_a_packed_block_unpacks():
    (sampler,) = gf.GhostKnockoffs(ar1(8, 0.5)).samplers
    unpacked, scale = unpack_block(pack_block(sampler, np.ones(8)), 19)
    assert np.allclose(unpacked.d.toarray(), sampler.d.toarray(), atol=1e-6) and (scale == 1).all()


def test_as_tsv():
    assert as_tsv(pd.DataFrame({"name": ["=1"], "z": [2]})) == b"name\tz\n'=1\t2\n"


def test_a_window_of_a_source(panel):
    first = np.arange(20)
    window = read_plink(panel.prefix).window(first)
    assert np.allclose(window.correlations()[0], np.corrcoef(panel.genotypes[:, :20].T), atol=1e-5)


def test_zoom_still_halves_a_selected_locus(panel, store):
    reference = Reference.open(store)
    variants, weights = reference.variants(), np.ones(400)
    z = (30 * panel.scaled[:, 60] + np.random.default_rng(0).standard_normal(500)) @ panel.scaled
    genome = model_genome(reference, variants, z, weights, Work())
    close_ups = zoom(genome, (variants.group == variants.group[60]).to_numpy(), weights, 500, 0.015, Work())
    (interval,) = interval_table(close_ups, variants, z).itertuples()
    assert interval.start <= 61_000 <= interval.end < interval.start + 20_000
    assert posterior_columns(close_ups, np.arange(400)).credible_set[60] == 1


def test_the_parts_of_a_source_are_what_they_were(panel):
    (matrix,) = gf.read_ld(sigma := ar1(400, 0.5), f"{panel.prefix}.bim", 500).parts
    assert matrix.shape == (400, 400) and matrix[0, 1] == 0.5 and np.allclose(matrix.T @ matrix, sigma @ sigma)
    path, shape = read_plink(panel.prefix).parts[0]
    assert (path.name, shape) == ("panel.bed", (500, 400))


def test_step_is_still_a_type():
    assert len(sdp.Step.__args__) == 5


def test_a_trait_is_posed(sumstats, store):
    reference = Reference.open(store)
    statistics = load_sumstats(sumstats)
    trait = Trait(statistics, align(statistics.rows, reference.variants()), reference, reference.variants())
    posed = pose(trait, Extras(Side.read(None, "weights"), Side.read(None, "annotations")), 1.0, 0, Work())
    assert len(posed.problem.hypotheses.z) == 400 and trait.sample_sizes(900).tolist() == [900] * 400


def test_what_a_model_had():
    features = gf.GhostKnockoffs(np.eye(2)).features
    assert features.blocks[0].panel is None and features.blocks[0].inflation(np.ones(2)) == 1
    assert np.allclose(conditional_p_values(np.array([1.96, 0]), features), [0.05, 1], atol=1e-4)


def test_the_window_and_the_arithmetic_of_a_matrix(panel):
    source = gf.read_ld(ar1(400, 0.5), f"{panel.prefix}.bim", 500)
    window = source.window(np.arange(3, 6))
    assert np.allclose(window.correlations()[0], ar1(3, 0.5)) and window.faults(0.01).tolist() == [""] * 3
    (matrix,) = source.parts
    matrix *= 2
    assert (matrix - 1)[0, 1] == 0 and len(list(matrix)) == 400


def test_a_pgen_file_from_the_starts_of_its_sites():
    (read,) = import_module("ghostfwer_nb.gwas.sources.opening").open_source(FIXTURES / "plink2/sites.pgen").parts
    columns = np.arange(read.sites.count + len(read.sites.further))
    starts = np.searchsorted(read.sites.locate(columns)[0], np.arange(read.sites.count + 1))
    assert np.array_equal(
        PgenFile(read.path, read.people, None, starts).read(columns).packed, read.read(columns).packed
    )
