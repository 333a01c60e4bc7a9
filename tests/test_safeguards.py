"""Each safeguard of the LD model, on an input that needs it.

Every input is analysed twice. With the whole model there must be no false discovery, or no more than α allows. With
the one safeguard switched off there must be, so an input that stops needing its safeguard fails too. The last few
inputs lose a true discovery instead.
"""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from error_rates import keeps_level
from scipy.linalg import block_diag

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.arguments import Arguments
from ghostfwer_nb.gwas.by_signals import peaks
from ghostfwer_nb.gwas.pipeline import carry_out
from ghostfwer_nb.gwas.request import read_request
from ghostfwer_nb.method.conditional import intervals
from ghostfwer_nb.method.conditional.calibrated import Calibrated
from ghostfwer_nb.method.core.inputs import seed_for
from ghostfwer_nb.method.from_matrices import Features, Question
from ghostfwer_nb.method.ld_model import conditioning, distant_signals, region, stepwise
from ghostfwer_nb.method.ld_model.constants import LDModel
from ghostfwer_nb.method.ld_model.panel_fit import PanelFit
from ghostfwer_nb.method.ld_model.quality import Quality
from ghostfwer_nb.studies.simulation.toy_genomes import variant_table

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
SIZE = 600
BIOBANK = 500_000
CAUSE = 300  # the causal variant, unless an input says otherwise
DENSE = 400 * np.arange(1, SIZE + 1)
RATES = []
INPUTS = []


WHOLE = LDModel(people_per_feature=np.inf)  # these small matrices would otherwise be conditioned on all their features


def constants(**values):
    """A context that gives the model with other constants."""
    return nullcontext(replace(WHOLE, **values))


def without_safeguard(off, analyse):
    """`analyse` of the model, while the context `off` removes a safeguard by a constant or by a patch."""
    with off as given:
        return analyse(given if isinstance(given, LDModel) else WHOLE)


def features(model, sigma, n_ref, groups=None):
    return replace(Features.read(sigma, groups, n_ref), constants=model)


def changed(owner, name, change):
    """A context in which a function's result goes through `change`."""
    original = getattr(owner, name)
    return patch.object(owner, name, lambda *arguments: change(original(*arguments)))


def needs(off, collection=INPUTS):
    """Register an input that needs the safeguard which the context `off` removes."""

    def register(scenario):
        collection.append(pytest.param(scenario, off, id=scenario.__name__))
        return scenario

    return register


# Error rates. Each function returns a trial, which takes a generator and says whether it made a false discovery.


def trial_of(model, sigma, draw_effects, weights=None, n_ref=BIOBANK):
    """The knockoff filter, with a panel that is right."""
    root = np.linalg.cholesky(sigma)
    knockoffs = gf.GhostKnockoffs(features(model, sigma, n_ref))

    def trial(rng):
        theta = draw_effects(rng)
        z = sigma @ theta + root @ rng.standard_normal(len(sigma))
        return (theta[knockoffs.select(z, statistic="marginal", weights=weights, rng=rng).features] == 0).any()

    return trial


def trial_beside_an_effect(model, in_study, in_panel):
    """A null has these correlations with an effect of 12. They are among 100 variants, at a genome's threshold.

    A guard only bounds the harm of a wrong input, so it is asked to keep errors under 5%, and not under that level.
    """
    root = np.linalg.cholesky(truth := block_diag(star(2, in_study), np.eye(98)))
    panel = features(model, block_diag(star(2, in_panel), np.eye(98)), 5000)
    selector = Calibrated(100 * 5e-8)

    def trial(rng):
        z = 12 * truth[1] + root @ rng.standard_normal(100)
        return set(selector.select(Question(z).problem(panel), seed_for("auto", z)).features) != {1}

    return trial


def star(size, r):
    """Independent variants, but for the first, which has the correlation `r` with every other."""
    sigma = np.eye(size)
    sigma[0, 1:] = sigma[1:, 0] = r
    return sigma


@needs(constants(background=0), RATES)
def small_effects(model):
    """Each null is faintly linked to 12 effects that are too small to be signals."""
    sigma = block_diag(*[star(13, 0.28)] * 6)
    is_causal = np.arange(78) % 13 > 0
    return trial_of(model, sigma, lambda rng: 1.5 * is_causal * rng.choice([-1, 1], 78))


def trial_of_weak_proxies(model):
    """Each null has a proxy whose effect is just too weak to be a signal. Nearly all of α goes to these pairs."""
    sigma = block_diag(*[star(2, 0.8)] * 3, np.eye(100))
    theta = np.pad(np.tile([0, 3.0], 3), (0, 100))
    return trial_of(model, sigma, lambda rng: theta, weights=np.where(np.arange(106) < 6, 1000, 1))


@needs(constants(rivals=0), RATES)
def rivals(model):
    return trial_of_weak_proxies(model)


@needs(constants(favoured_contender_z=WHOLE.contender_z), RATES)
def rivals_for_weak_but_favoured_groups(model):
    return trial_of_weak_proxies(model)


@needs(constants(most_gain=np.inf), RATES)
def the_guard_on_gains(model):
    """The panel links a null to a strong effect, and the study does not."""
    return trial_beside_an_effect(model, 0, 0.55)


@needs(constants(flip_chi2=np.inf), RATES)
def the_guard_on_signs(model):
    """A null has the wrong sign, and no proxy close enough to show it."""
    return trial_beside_an_effect(model, 0.5, -0.5)


@needs(constants(chance_chi2=np.inf), RATES)
def a_correlation_that_speaks_for_itself(model):
    """Three nulls are linked to a distant effect, among variants that are not. They get nearly all of α."""
    sigma = np.eye(300)
    sigma[0, -3:] = sigma[-3:, 0] = 0.15
    theta = np.pad([14.0], (0, 299))
    return trial_of(model, sigma, lambda rng: theta, weights=np.where(np.arange(300) >= 297, 1000, 1), n_ref=500)


def trial_of_a_large_group(model):
    """One null group has as many variants as the panel has people."""
    panels = np.random.default_rng(0).standard_normal((10, 100, 100))
    models = [gf.GhostKnockoffs(features(model, np.corrcoef(panel), 100, np.zeros(100))) for panel in panels]
    return lambda rng: rng.choice(models).select(rng.standard_normal(100), statistic="marginal", rng=rng).chosen.any()


@needs(patch.object(conditioning, "_shrink", lambda sigma, n_ref: (sigma + 0.01 * np.eye(len(sigma)), 1.0)), RATES)
def shrinking_a_group(model):
    return trial_of_a_large_group(model)


@needs(changed(conditioning, "_shrink", lambda shrunk: (shrunk[0], 1.0)), RATES)
def scaling_what_shrinking_leaves(model):
    return trial_of_a_large_group(model)


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "off"), RATES)
def test_the_error_rate_needs(scenario, off):
    rng = np.random.default_rng(0)

    def errors(model):
        trial = scenario(model)
        return [trial(rng) for _ in range(300)]

    assert keeps_level(errors(WHOLE))
    assert not keeps_level(without_safeguard(off, errors))


# Single inputs without noise. Each function says whether its analysis made a false discovery.


def linked(*pairs):
    """Independent variants, but for some (one, other, r). An exact zero would be taken for the edge of a block."""
    sigma = np.eye(SIZE).clip(1e-6)
    for one, other, r in pairs:
        sigma[one, other] = sigma[other, one] = r
    return sigma


def scores(*pairs):
    """Z-scores that look like noise, but for some (variant, z)."""
    z = np.random.default_rng(0).standard_normal(SIZE).clip(-2, 2)
    for variant, value in pairs:
        z[variant] = value
    return z


def selections(model, z, sigma, method="calibrated", n_ref=BIOBANK, pos=DENSE, listed=None, typed=None, **columns):
    """The selections at a genome's threshold.

    The variants are 400 bases apart, unless they have other `pos`. The panel has those that are `listed`, and the
    file those that are `typed`, with any further `columns`. Fixed loci are single variants, unless there are `groups`.
    """
    variants = variant_table(1, pos)
    listed, typed = (np.arange(SIZE) if some is None else some for some in (listed, typed))
    options = {}
    if method != "signals":
        groups = columns.pop("groups", np.arange(SIZE))
        options = {"groups": dict(zip(variants.id, groups.astype(str), strict=True))}
    ld = gf.read_ld(sigma[np.ix_(listed, listed)], variants.iloc[listed], n_ref)
    table = variants.assign(z=z, **columns).iloc[typed]
    given = Arguments(table, ld, alpha=SIZE * 5e-8, method=method, force=True, progress=False, **options)
    return carry_out(replace(read_request(given), model=model)).selected


def errs(model, z, sigma, causes=(CAUSE,), **changes):
    """Whether any selection holds none of the `causes`."""
    found = selections(model, z, sigma, **changes)
    where = changes.get("pos", DENSE)[list(causes)]
    return not all(((row.start <= where) & (where <= row.end)).any() for row in found.itertuples())


def without(*variants):
    return np.delete(np.arange(SIZE), variants)


def at(variant, value, rest):
    return np.where(np.arange(SIZE) == variant, value, rest)


@needs(changed(region, "shrink_row", lambda row: (row[0], 0 * row[1])))
def the_error_of_a_small_panel(model):
    """A panel of 200 is two standard errors off a true correlation."""
    return errs(model, scores((CAUSE, 60), (301, 60 * 0.62)), linked((CAUSE, 301, 0.5)), n_ref=200)


@needs(constants(least_error=0))
def the_error_of_any_panel(model):
    """The study's own people link a null to the cause by chance, and no panel shows it."""
    return errs(model, scores((CAUSE, 300), (0, 300 * 0.03)), linked())


@needs(constants(variance_floor=1e-9, least_variance=1e-9))
def a_proxy_in_the_panel_alone(model):
    """A null that nearly repeats the cause in the panel is a little less like it in the study."""
    return errs(model, scores((CAUSE, 20), (301, 20 * 0.99 - 0.3)), linked((CAUSE, 301, 0.9999)))


@needs(constants(panel_floor=0))
def a_small_panel_that_overstates_a_correlation(model):
    """Among 50 people, the null happens to follow the cause far more closely than it does."""
    return errs(model, scores((CAUSE, 20), (301, 14.5)), linked((CAUSE, 301, 0.98)), n_ref=50)


@needs(constants(missed=0))
def what_a_proxy_misses_nearby(model):
    """The cause was not typed, and a null next door is closer to it than to its proxy."""
    sigma = linked((CAUSE, 301, 0.98), (301, 302, 0.6), (CAUSE, 302, 0.71))
    groups = at(301, CAUSE, np.arange(SIZE))
    return errs(
        model,
        scores() * (sigma[CAUSE] < 0.01) + 100 * sigma[CAUSE],
        sigma,
        (CAUSE, 301),
        typed=without(CAUSE),
        groups=groups,
    )


@needs(constants(dense_missed=0))
def what_a_proxy_misses_further_off(model):
    """The same among haplotype blocks, for a null that the proxy is not linked to at all."""
    sigma = block_diag(np.eye(20), *[0.05 * np.eye(20) + 0.95] * 29).clip(1e-6)
    sigma[CAUSE, 0] = sigma[0, CAUSE] = 0.12
    z = np.where(sigma[CAUSE] > 0.01, 150 * sigma[CAUSE], np.repeat(scores()[::20], 20))
    return errs(model, z, sigma, (CAUSE, 301), typed=without(CAUSE), groups=np.arange(SIZE) // 20)


@needs(constants(strong_z=np.inf))
def a_faint_link_to_a_strong_signal(model):
    """The panel of 500 shows the correlation, but no more clearly than it shows chance ones."""
    return errs(model, scores((CAUSE, 70), (0, 70 * 0.11)), linked((CAUSE, 0, 0.11)), n_ref=500)


@needs(constants(rare_skews=np.inf))
def a_faint_link_between_rare_variants(model):
    """They share a haplotype in the study, and hardly at all in the panel."""
    frequency = np.where(np.isin(np.arange(SIZE), [0, CAUSE]), 0.01, 0.3)
    return errs(model, scores((CAUSE, 20), (0, 20 * 0.41)), linked((CAUSE, 0, 0.02)), n_ref=500, eaf=frequency)


@needs(constants(missable_r=0))
def a_few_carriers_decide_a_correlation(model):
    """Two rare variants have a correlation that the panel puts at 0.3."""
    return errs(
        model,
        scores((CAUSE, 60), (301, 60 * 0.65)),
        linked((CAUSE, 301, 0.3)),
        n_ref=500,
        eaf=np.where(np.isin(np.arange(SIZE), [300, 301]), 0.01, 0.3),
    )


@needs(patch.object(Quality, "noise", property(lambda quality: 0 * quality.share)))
def a_proxy_in_half_of_the_people(model):
    """The people that it lacks move its Z-score by some deviations."""
    z = scores((CAUSE, 20), (301, (0.95 * 20 + 6) * 0.5**0.5))
    return errs(model, z, linked((CAUSE, 301, 0.95)), n=at(301, 5e8, 1e9))


@needs(constants(info_error=0))
def a_poorly_imputed_cause_passes_on_its_error(model):
    return errs(model, scores((CAUSE, 60 * 0.38), (301, 30)), linked((CAUSE, 301, 0.5)), info=at(CAUSE, 0.4, 1.0))


@needs(constants(cohort_variance=0))
def a_null_in_other_cohorts(model):
    """The few cohorts that have the null link it a little more closely to the cause."""
    z = scores((CAUSE, 300), (0, 300 * 0.9 * 1.25 * 0.1**0.5))
    return errs(model, z, linked((CAUSE, 0, 0.9)), n=at(0, 1e8, 1e9))


@needs(constants(info_error=0))
def imputation_rescales_a_null(model):
    """Imputation keeps all that a null shares with the cause, and loses the rest."""
    return errs(model, scores((CAUSE, 60), (301, 60 * 0.5 * 0.9)), linked((CAUSE, 301, 0.5)), info=at(301, 0.4, 1.0))


@needs(changed(conditioning, "strongest_members", lambda members: members[:0]))
def a_tag_is_not_enough_to_explain(model):
    """The cause is tagged by a close proxy, and a null is linked to just the part that the proxy lacks."""
    sigma = linked((CAUSE, 301, 0.95), (301, 0, 0.3))
    groups = at(301, CAUSE, np.arange(SIZE))
    return errs(model, np.where(sigma[301] < 0.01, scores(), 40 * sigma[301]), sigma, (301,), groups=groups)


def haplotype(r=0.9):
    """Twenty variants around the cause that are all alike."""
    sigma = linked()
    sigma[290:310, 290:310] = r + (1 - r) * np.eye(20)
    return sigma


@needs(patch.object(region, "check_proxies", lambda z, ld, quality: quality))
def an_artefact_without_support(model):
    return errs(model, scores((CAUSE, 12)), haplotype(), causes=())


@needs(patch.object(PanelFit, "estimate", lambda n_ref, *evidence: PanelFit.perfect(n_ref)))
def a_panel_of_another_ancestry(model):
    """The panel is large, but its correlations with each of five strong effects are well off."""
    causes = np.arange(60, SIZE, 120)
    sigma = block_diag(*[block_diag(np.eye(60), star(7, 0.35), np.eye(53))] * 5)
    steps = np.arange(1, 7)
    z = scores(*((cause + step, 60 * (0.35 + 0.3 * (-1) ** step)) for cause in causes for step in steps))
    z[causes] = 60
    return errs(model, z, sigma.clip(1e-6), causes, pos=4_000_000 * (np.arange(SIZE) // 120) + DENSE)


def far(bases):
    """Positions at which the first 200 variants lie so much further off."""
    return DENSE + bases * (np.arange(SIZE) >= 200)


@needs(changed(distant_signals, "is_linked", lambda is_linked: is_linked & False))
def a_distant_signal_in_clear_ld(model):
    return errs(model, scores((CAUSE, 18), (100, 18 * 0.6)), linked((CAUSE, 100, 0.6)), pos=far(20_000_000))


@needs(patch.object(distant_signals, "_is_in_reach", distant_signals.is_linked))
def a_very_strong_distant_signal(model):
    """A correlation that the panel cannot show matters beside an effect of 80, four megabases away."""
    return errs(model, scores((CAUSE, 80), (100, 80 * 0.09)), linked((CAUSE, 100, 0.09)), n_ref=500, pos=far(4_000_000))


@needs(changed(distant_signals, "_faint_variance", lambda variance: 0 * variance))
def faint_ld_over_megabases(model, method="calibrated"):
    """A signal is faintly linked to many distant variants, as in a closed population."""
    r = np.append(0.22, 0.06 * (-1) ** np.arange(199))
    by_chance = ((0, place, 0.045 * (-1) ** place) for place in range(200, SIZE))
    sigma = linked(*by_chance, *((CAUSE, place, each) for place, each in enumerate(r)))
    return errs(model, scores((CAUSE, 30), (0, 30 * 0.22)), sigma, method=method, n_ref=500, pos=far(4_000_000))


@needs(changed(conditioning, "edge_allowance", lambda variance: 0 * variance))
def a_signal_behind_an_edge(model):
    """The reference is cut between the cause and its proxy, and has no LD across the cut."""
    return errs(model, scores((CAUSE, 20), (301, 18)), np.eye(SIZE))


# The same for the intervals of signals. The cause is 60 kb from variant 150, beyond any margin.


def misplaces(model, z, sigma, causes=(CAUSE,), **changes):
    return errs(model, z, sigma, causes, method="signals", **changes)


@needs(patch.object(intervals.Search, "evidence", lambda search, fit: abs(fit.t) * fit.is_distinct))
def a_residual_against_its_own_sign(model):
    """A null is far weaker than the panel predicts."""
    return misplaces(model, scores((CAUSE, 30), (150, 7)), linked((CAUSE, 150, 0.55)))


@needs(changed(distant_signals, "_is_in_reach", lambda is_in_reach: is_in_reach & False))
def an_association_through_a_distant_signal(model):
    """It must not be counted as a second signal."""
    z = scores((CAUSE, 18), (100, 18 * 0.6))
    return selections(model, z, linked((CAUSE, 100, 0.6)), "signals", pos=far(20_000_000)).signals.sum() > 1


@needs(changed(distant_signals, "_faint_variance", lambda variance: 0 * variance))
def a_faint_association_over_megabases(model):
    return faint_ld_over_megabases(model, "signals")


@needs(constants(entry_margin=0))
def an_effect_just_short_of_the_threshold(model):
    """It lends a little to a null, which then just passes."""
    return misplaces(model, scores((CAUSE, 5.6 - 0.15), (150, 5.6)), linked((CAUSE, 150, 0.1)))


@needs(constants(competitors=1e-4))
def a_proxy_that_outshines_the_cause(model):
    return misplaces(model, scores((CAUSE, 7), (150, 8.0)), linked((CAUSE, 150, 0.8)))


@needs(changed(region, "shrink_row", lambda row: (row[0], 0 * row[1])))
def a_panel_that_understates_a_proxy(model):
    """The lead is nearly the cause's perfect proxy in the study, and less like it in a panel of 200."""
    return misplaces(model, scores((CAUSE, 30), (150, 30.2)), linked((CAUSE, 150, 0.9)), n_ref=200)


@needs(constants(close_r2=1.1))
def a_close_proxy_that_outshines_the_cause(model):
    return misplaces(model, scores((CAUSE, 30), (150, 31.5)), linked((CAUSE, 150, 0.97)))


@needs(patch.object(peaks, "local_bound", lambda search, signal: search.levels.bound))
def small_effects_lift_a_proxy(model):
    z = scores((CAUSE, 8 / 1.5), (150, 10.5 / 1.5)) * 1.5
    return misplaces(model, z, linked((CAUSE, 150, 0.8)))


@needs(constants(most_pairs=0))
def two_effects_that_look_like_one(model):
    return misplaces(
        model, scores((0, 6), (CAUSE, 6), (150, 8.4)), linked((0, 150, 0.6), (CAUSE, 150, 0.6)), (0, CAUSE)
    )


@needs(changed(peaks, "shared_causes", lambda causes: causes[:0]))
def one_effect_that_looks_like_two(model):
    sigma = linked((150, CAUSE, 0.3), (450, CAUSE, 0.3), (150, 149, 0.8), (450, 451, 0.8))
    return misplaces(
        model, scores((150, 30 * 0.3), (450, 30 * 0.3), (149, 24 * 0.3), (451, 24 * 0.3)), sigma, typed=without(CAUSE)
    )


@needs(patch.object(stepwise, "_merged", lambda fit: fit))
def two_proxies_of_a_poorly_measured_cause(model):
    """One effect must not be reported as two signals."""
    sigma = linked((150, CAUSE, 0.8), (450, CAUSE, 0.8), (150, 450, 0.64))
    z = scores((150, 24), (450, 24), (CAUSE, 30 * 0.12**0.5))
    return selections(model, z, sigma, "signals", n=at(CAUSE, 0.12 * 1e9, 1e9)).signals.sum() > 1


@needs(changed(peaks, "_possible_causes", lambda sources: sources[:0]))
def a_strong_row_without_ld(model):
    return misplaces(model, scores((CAUSE, 20), (150, 15)), linked(), listed=without(CAUSE))


def lacks_the_cause(model, sigma, lead, also=(), **changes):
    """Neither the file nor the panel has the cause."""
    return misplaces(
        model, scores((lead, 20), *also), sigma, **{"listed": without(CAUSE), "typed": without(CAUSE)} | changes
    )


@needs(changed(peaks, "_possible_causes", lambda sources: sources[:0]))
def a_cause_behind_an_edge(model):
    sigma = block_diag(linked()[:200, :200], linked()[200:, 200:])
    return misplaces(model, scores((CAUSE, 20), (150, 15)), sigma)


@needs(constants(unlisted_r2=1))
def a_missing_cause_among_the_proxies(model):
    return lacks_the_cause(model, linked((290, 310, 0.75)), 290, [(310, 20 * 0.75)])


@needs(constants(spare_variants=0))
def a_missing_cause_next_door(model):
    return lacks_the_cause(model, linked(), 299)


@needs(constants(panel_margin=0))
def a_missing_cause_in_a_sparse_panel(model):
    return lacks_the_cause(model, linked(), 280, pos=5 * DENSE)


@needs(constants(file_margin=0))
def a_missing_cause_in_a_sparse_file(model):
    return lacks_the_cause(model, linked(), 275, typed=np.setdiff1d(np.arange(0, SIZE, 5), CAUSE))


@needs(constants(untyped_variance=0))
def what_a_proxy_misses_in_a_sparse_file(model):
    return lacks_the_cause(
        model, linked(), 295, [(295, 60), (100, 7)], typed=np.setdiff1d(np.arange(0, SIZE, 5), CAUSE)
    )


@needs(changed(peaks, "_reaches_edge", lambda reaches: False))
def ld_beyond_the_window(model):
    """The file lacks the cause, which lies 2 Mb from the lead in one long haplotype."""
    pos = DENSE + 1_300_000 * (np.arange(SIZE) >= 100) + 700_000 * (np.arange(SIZE) >= 200)
    sigma = linked((50, 150, 0.52), (50, CAUSE, 0.97), (150, CAUSE, 0.5))
    return misplaces(model, scores((50, 9), (150, 4.2)), sigma, pos=pos, typed=without(CAUSE))


# These keep a true discovery from being lost. Each function says whether it was.


def loses(model, cause, z, sigma, **changes):
    found = selections(model, z, sigma, **changes)
    return not ((found.start <= DENSE[cause]) & (DENSE[cause] <= found.end)).any()


@needs(patch.object(region, "retag", lambda tag, own, variance: tag))
def a_tag_that_few_people_have(model):
    z = scores((CAUSE, 2), (301, 9))
    return loses(
        model, 301, z, linked((CAUSE, 301, 0.97)), groups=at(301, CAUSE, np.arange(SIZE)), n=at(CAUSE, 5e7, 1e9)
    )


@needs(patch.object(stepwise, "best_proxy", lambda fit, best, allowed: best))
def a_poorly_imputed_variant_that_looks_strongest(model):
    """Conditioning on it, and not on its well-measured proxy, would drown a second effect."""
    sigma = linked((CAUSE, 301, 0.95), (CAUSE, 302, 0.5), (301, 302, 0.475))
    return loses(model, 302, scores((CAUSE, 40), (301, 41), (302, 34)), sigma, info=at(301, 0.6, 1.0))


@needs(constants(least_variance=-1))
def perfect_proxies_that_disagree(model):
    """The second cannot be conditioned on as well."""
    try:
        return loses(model, 100, scores((CAUSE, 20), (301, 18), (100, 9)), linked((CAUSE, 301, 1.0)))
    except np.linalg.LinAlgError:
        return True


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "off"), INPUTS)
def test_an_input_needs(scenario, off):
    assert not scenario(WHOLE)
    assert without_safeguard(off, scenario)
