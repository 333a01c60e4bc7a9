"""Labels decide which value is which, in every entry point for matrices."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz

import ghostfwer_nb as gf

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
SIGMA = toeplitz(0.5 ** np.arange(30))
Z = pd.Series(12 * SIGMA[:, [5, 25]].sum(axis=1) + np.linalg.cholesky(SIGMA) @ np.random.default_rng(0).normal(size=30))
GROUPS = pd.Series(np.arange(30) // 2)
WEIGHTS = pd.Series(1.0 + np.arange(30))


def shuffled(values):
    return values.sample(frac=1, random_state=1)


@pytest.mark.parametrize("method", [gf.select, gf.calibrated, gf.holm, gf.bonferroni, gf.janson_su, gf.derandomized])
def test_numbers_are_labels_too(method):
    expected = method(Z.to_numpy(), SIGMA, alpha=0.5).to_frame()
    found = method(Z.sort_values(), pd.DataFrame(SIGMA), alpha=0.5)
    assert found.to_frame().equals(expected) and "put in order by its labels" in " ".join(found.warnings)


def test_so_they_are_for_blocks_models_and_diagnostics():
    frame = pd.DataFrame(SIGMA)
    for sigma in ([frame.iloc[:15, :15], frame.iloc[15:, 15:]], shuffled(frame), shuffled(frame).T):
        assert sorted(gf.GhostKnockoffs(sigma).select(Z.sort_values()).selected) == [5, 25]
    assert gf.diagnose(Z.sort_values(), frame).variants.equals(gf.diagnose(Z, SIGMA).variants)
    kappa, tau = pd.Series([0, 7, 0]), pd.Series([30, 15, 12])
    assert gf.fwer_filter(kappa, tau[::-1], 19, 0.05).tolist() == [0]


@pytest.mark.parametrize("side", [{"groups": GROUPS}, {"weights": WEIGHTS}, {"n": 100 * WEIGHTS}, {"keep": GROUPS < 9}])
def test_and_for_side_information(side):
    ((name, values),) = side.items()
    expected = gf.select(Z.to_numpy(), SIGMA, **{name: values.to_numpy()}).to_frame()
    for z, sigma in [(Z, SIGMA), (Z.to_numpy(), pd.DataFrame(SIGMA))]:
        for given in (shuffled(values), shuffled(values).to_dict()):
            assert gf.select(z, sigma, **{name: given}).to_frame().equals(expected)


def test_and_for_data_and_ld():
    data = gf.simulate(gf.Design(p=30, signals=2, amplitude=12), rng=1)
    x = pd.DataFrame(data.x)
    assert (
        gf.from_data(x, data.y, groups=shuffled(GROUPS))
        .to_frame()
        .equals(gf.from_data(x, data.y, groups=GROUPS).to_frame())
    )
    variants = pd.DataFrame(
        {"id": [f"rs{j}" for j in range(30)], "chrom": 1, "pos": range(1, 31), "a1": "A", "a2": "G"}
    )
    source = gf.read_ld(pd.DataFrame(SIGMA), shuffled(variants), 500)
    columns = source.variants["column"].to_numpy()
    assert np.allclose(source.parts[0].between(columns, columns), SIGMA)


def test_names_and_subsets_keep_their_positions_beside_default_numbers():
    for labels in ([f"x{j}" for j in range(30)], 3 * np.arange(30)):
        assert gf.select(Z.set_axis(labels), pd.DataFrame(SIGMA)).selected.tolist() == [labels[5], labels[25]]
    assert "taken to be in sigma's order" in " ".join(gf.select(Z.sort_values(), SIGMA).warnings)


def test_labels_that_cannot_be_followed_are_refused():
    with pytest.raises(ValueError, match="do not match"):
        gf.select(shuffled(Z.set_axis(Z.index + 1)), pd.DataFrame(SIGMA))
    with pytest.raises(ValueError, match="different orders"):
        gf.GhostKnockoffs(SIGMA, groups=GROUPS).select(Z.sort_values())
    with pytest.raises(ValueError, match="different orders"):
        gf.select(Z.to_numpy(), SIGMA, groups=GROUPS, weights=shuffled(WEIGHTS))
    with pytest.raises(ValueError, match="different orders"):
        gf.from_data(SIGMA[:, :3], Z, covariates=shuffled(WEIGHTS))
