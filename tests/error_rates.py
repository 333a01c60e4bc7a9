"""The one rule by which a test judges a simulated error rate."""

from scipy import stats


def keeps_level(errors, alpha=0.05):
    """Whether some trials have no more errors than a valid method would 999 times in 1,000.

    So few trials that twice `alpha` would pass are refused.
    """
    most = stats.binom.ppf(0.999, len(errors), alpha)
    assert most < 2 * alpha * len(errors), f"{len(errors)} trials are too few to notice twice the level"
    return sum(errors) <= most
