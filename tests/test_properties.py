"""Properties that the guarantee rests on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ghostfwer_nb as gf
from ghostfwer_nb.method.knockoff.statistics import Scoring, permute_copies, pool, score_block
from ghostfwer_nb.studies.simulation.simulator import ar1

seeds = st.integers(0, 2**32)
constructions = st.sampled_from(["sdp", "maxent", "equi"])


def random_problem(rng, grouped):
    p = int(rng.integers(2, 14))
    x = rng.standard_normal((p, 3)) @ rng.standard_normal((3, 60)) + rng.uniform(0.03, 2) * rng.standard_normal((p, 60))
    return np.corrcoef(x), rng.integers(0, 4, p) if grouped else None


@given(seeds, constructions, st.sampled_from([1, 5, 19, 199]), st.booleans())
def test_every_d_is_feasible(seed, construction, copies, grouped):
    sigma, groups = random_problem(np.random.default_rng(seed), grouped)
    d = gf.solve_d(sigma, copies, construction, groups)
    labels = np.arange(len(d)) if groups is None else groups
    assert d.trace() > 0 and np.array_equal(d, d.T) and not d[np.not_equal.outer(labels, labels)].any()
    assert np.linalg.eigvalsh(d)[0] > -1e-12 and np.linalg.eigvalsh((1 + 1 / copies) * sigma - d)[0] > -1e-13


def favour_the_first(zs, sigma, d, groups):
    return np.array([np.bincount(groups, np.abs(row - zs[0] / 2)) for row in zs]) + np.arange(len(zs), 0, -1)[:, None]


@pytest.mark.parametrize("statistic", ["marginal", "lasso", "likelihood", favour_the_first])
@pytest.mark.parametrize("screen", [False, True])
@pytest.mark.parametrize("informed", [False, True])
@given(seeds, constructions, st.booleans(), st.sampled_from([0, 5, 80]))
def test_scores_permute_with_the_copies(statistic, screen, informed, seed, construction, grouped, amplitude):
    rng = np.random.default_rng(seed)
    problems = [random_problem(rng, grouped) for _ in range(2)]
    samplers = [gf.GhostKnockoffs(sigma, 4, groups, construction).samplers[0] for sigma, groups in problems]
    draws = [s.sample(rng.multivariate_normal(amplitude * s.sigma[0], s.sigma), rng)[0] for s in samplers]
    shuffled, orders = zip(
        *(permute_copies(zs, s.grouping, rng) for zs, s in zip(draws, samplers, strict=True)), strict=True
    )
    weights = [rng.uniform(0.1, 5, len(s.sigma)) ** informed for s in samplers]
    annotations = rng.standard_normal((sum(len(s.grouping) for s in samplers), 2)) if informed else None
    scoring = Scoring(statistic, sum(map(len, weights)), grouped, screen, informed)

    def scores(blocks):
        parts = zip(blocks, samplers, weights, strict=True)
        return pool([score_block(zs[None], s, scoring, w) for zs, s, w in parts], scoring, annotations)[0]

    assert np.allclose(scores(shuffled), np.take_along_axis(scores(draws), np.hstack(orders), axis=0), rtol=1e-7)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0, 0, 3]), st.integers(0, 4)), min_size=1), st.sampled_from([0.05, 0.1, 0.3])
)
def test_the_filter_is_algorithm_one(rows, alpha):
    kappa, tau = np.array(rows).T
    expected, lives = [], gf.stopping_count(19, alpha)
    for j in sorted(range(len(rows)), key=lambda j: -tau[j]):  # equal τ stay in order of position, whatever κ is
        lives -= kappa[j] != 0
        if lives > 0 and kappa[j] == 0 and tau[j] > 0:
            expected.append(j)
    assert gf.fwer_filter(kappa, tau, 19, alpha).tolist() == sorted(expected)


@given(seeds)
def test_min_alpha_is_where_selection_begins(seed):
    data = gf.simulate(gf.Design(p=20, amplitude=4, n=None), seed)
    result = gf.select(data.z, data.sigma, rng=seed)
    levels = result.to_frame().min_alpha
    for level in levels[levels < 1]:
        assert gf.fwer_filter(result.kappa, result.tau, 19, level).tolist() == levels.index[levels <= level].tolist()


@pytest.mark.parametrize("statistic", ["marginal", "lasso", "likelihood", favour_the_first])
def test_copies_equal_to_the_original_never_win(statistic):
    keep = np.arange(6) < 3
    model = gf.GhostKnockoffs(ar1(6, 0.3), keep=keep)
    results = [model.select(np.full(6, 30.0), statistic=statistic, rng=seed) for seed in range(60)]
    assert not any(result.tau[~keep].any() or result.chosen[~keep].any() for result in results)
    assert np.mean([result.kappa[~keep] == 0 for result in results]) < 0.05 + 4 * np.sqrt(0.05 * 0.95 / 180)


def test_blocks_have_their_own_streams():
    copies = gf.GhostKnockoffs([np.eye(200)] * 2).sample(np.zeros(400))[1:]
    assert abs(np.corrcoef(copies[:, :200].ravel(), copies[:, 200:].ravel())[0, 1]) < 4 / np.sqrt(3800)


@pytest.mark.parametrize("method", [gf.holm, gf.bonferroni, gf.derandomized, gf.janson_su])
def test_comparators_take_groups_and_blocks(method):
    block = ar1(6, 0.5)
    result = method(np.concatenate([np.zeros(6), 30 * block[0]]), [block, block], 0.5, groups=list("aabbccddeeff"))
    assert "d" in result.selected and {6, 7} <= set(result.features) and len(result.plot().patches) == 6


@pytest.mark.parametrize("copies", [19, 199])
def test_solvers_on_real_ld(data, copies):
    alzheimers = gf.load_alzheimers(data / "alzheimers")
    sigma = alzheimers.sigma[list(alzheimers.variants.chrom.unique()).index(17)]
    sdp, maxent = (gf.solve_d(sigma, copies, construction).diagonal() for construction in ("sdp", "maxent"))
    bound = (1 + 1 / copies) * sigma
    assert (sdp == 0).any() and sdp.sum() > maxent.sum() and np.linalg.eigvalsh(bound - np.diag(sdp))[0] > -1e-13
    assert np.allclose(maxent * np.linalg.inv(bound - np.diag(maxent)).diagonal(), copies, rtol=1e-2)
