"""What the paper says of lattices and scale-free networks: figures 4 to 6, S2 and S3."""

import xarray as xr

from guilt.paper.measures import (
    SIGNIFICANT,
    SMALL_SOCIAL_COSTS,
    WIDE,
    between,
    estimate,
    estimate_where,
    highest,
    lead,
    mean_excess,
    range_where_positive,
    runs,
    share,
    share_of_gammas,
)
from guilt.paper.verdict import Claim, Evidence, Figures, above, below, significant
from guilt.process.process import PRESENT

_GUILT_PRONE = ("DGDN", "DGCN", "DGDS", "DGCS")


def _at(figures: Figures, name: str, b: float) -> xr.Dataset:
    return figures[name].sel(payoff_b=b)


def _small_cost_lattice(figures: Figures) -> xr.Dataset:
    return _at(figures, "fig4", 2).sel(gamma_s=SMALL_SOCIAL_COSTS)


def _emerges(figure: xr.Dataset, strategies: list[str], *over: str) -> Evidence:
    return above(highest(estimate(share(figure, *strategies)), *over), PRESENT)


def _non_social_on_lattice(figures: Figures) -> Evidence:
    figure = between(figures["fig4"], 0, 10).sel(gamma_s=[0.1, 0.5, 1])
    return _emerges(figure, ["DGDN", "DGCN"], "gamma", "payoff_b")


def _beats_well_mixed(figures: Figures, name: str) -> Evidence:
    excess = mean_excess(runs(figures[name], "cooperation"), figures["fig3"]["cooperation"])
    return significant(excess, SIGNIFICANT)


def _more_guilt(figures: Figures) -> Evidence:
    shares = (share(figures[name], *_GUILT_PRONE) for name in ("fig4", "fig3"))
    return significant(mean_excess(*shares), SIGNIFICANT)


def _same_winners(figures: Figures) -> Evidence:
    sf, lattice = xr.align(*(_winners(_at(figures, name, 2)) for name in ("fig6", "fig4")))
    same = (sf & lattice).any("strategy")
    return above(share_of_gammas(same["found"], same["surely"], same["possibly"]), WIDE)


def _winners(figure: xr.Dataset) -> xr.Dataset:
    """Whether each strategy is found to dominate, surely does, and possibly does."""
    each = []
    for strategy in figure["strategy"].values:
        value, _, less, more = lead(figure, strategy)
        found = figure["frequency"].idxmax("strategy") == strategy
        each.append(xr.Dataset({"found": found, "surely": value > less, "possibly": value > -more}))
    return xr.concat(each, figure["strategy"])


def _cooperation(figures: Figures, b: float) -> list[xr.DataArray]:
    """On scale-free networks, then on the lattice."""
    return [runs(_at(figures, name, b), "cooperation") for name in ("fig6", "fig4")]


def _sf_dip(figures: Figures) -> Evidence:
    return below(mean_excess(*(each.sel(gamma_s=0.5) for each in _cooperation(figures, 2))))


def _sf_more_cooperation(figures: Figures) -> Evidence:
    sf, lattice = map(estimate, _cooperation(figures, 4))
    return above(range_where_positive(sf.minus(lattice)), WIDE)


def _sf_more_dgcn(figures: Figures) -> Evidence:
    return above(mean_excess(*(share(_at(figures, name, 4), "DGCN") for name in ("fig6", "fig4"))))


def _sf_costly_guilt(figures: Figures) -> Evidence:
    return above(estimate(share(figures["fig5"].sel(topology="sf", gamma_s=0), "DGCS")), PRESENT)


def _own_kind(figures: Figures) -> Evidence:
    figure = figures["fig5"]
    frequency, names = figure["replicate_frequency"], figure["strategy"].values
    own = figure["replicate_neighbourhood"].sel(neighbour=xr.DataArray(names, dims="strategy"))
    present = frequency >= PRESENT
    excess = own.drop_vars("neighbour") - frequency
    return above(estimate_where(figure, excess, present & (present.sum("strategy") >= 2)))


def _shelter(figures: Figures) -> Evidence:
    figure = figures["fig5"]
    defectors = share(figure, "D")
    met = figure["replicate_neighbourhood"].sel(strategy="C", neighbour="D", drop=True)
    both = (defectors >= PRESENT) & (share(figure, "C") >= PRESENT)
    return below(estimate_where(figure, met - defectors, both))


CLAIMS = (
    Claim(
        "lattice-DGCS",
        "On the lattice at b = 2 and γₛ = 0 or 0.1, DGCS dominates for about 1 < γ < 8.",
        "DGCS's lead over the next strategy, at each such point: above 0.",
        lambda figures: above(lead(between(_small_cost_lattice(figures), 1, 8), "DGCS")),
        simulated=("fig4",),
    ),
    Claim(
        "lattice-C-emerges",
        "There, C also has a chance to emerge.",
        "C's highest frequency in each of the two panels: above 5%.",
        lambda figures: _emerges(_small_cost_lattice(figures), ["C"], "gamma"),
        simulated=("fig4",),
    ),
    Claim(
        "lattice-C",
        "On the lattice at b = 4, C dominates for a wide range of γ and γₛ.",
        "Share of the values of γ at which C is the most frequent, for each γₛ: above a half.",
        lambda figures: above(range_where_positive(lead(_at(figures, "fig4", 4), "C")), WIDE),
        simulated=("fig4",),
    ),
    Claim(
        "lattice-DGCS-high",
        "On the lattice at b = 4, DGCS dominates when γ is sufficiently high.",
        "DGCS's largest lead over the next strategy at γ > 5, for each γₛ: above 0.",
        lambda figures: above(highest(lead(between(_at(figures, "fig4", 4), 5), "DGCS"), "gamma")),
        simulated=("fig4",),
    ),
    Claim(
        "lattice-non-social",
        "On the lattice, non-social guilt survives at γₛ = 0.1, 0.5 and 1, for intermediate γ.",
        "The highest frequency of DGDN and DGCN together at 0 < γ < 10, for each γₛ: above 5%.",
        _non_social_on_lattice,
        simulated=("fig4",),
    ),
    Claim(
        "lattice-cooperation",
        "There is significantly more cooperation on the lattice than well-mixed.",
        "The difference, averaged over γ, in each panel: above two standard errors.",
        lambda figures: _beats_well_mixed(figures, "fig4"),
        simulated=("fig4",),
    ),
    Claim(
        "lattice-guilt",
        "There are significantly more guilt-prone agents on the lattice than well-mixed.",
        "The difference in the four emotional strategies, averaged over γ, in each panel: above "
        "two standard errors.",
        _more_guilt,
        simulated=("fig4",),
    ),
    Claim(
        "lattice-DGCS-alone",
        "The lattice's range for DGCS is robust: it is there with social guilt alone.",
        "DGCS's lead in figure S2 at b = 2, for each 1 < γ < 8: above 0.",
        lambda figures: above(
            lead(between(_at(figures, "figS2", 2).sel(strategies="4-social"), 1, 8), "DGCS")
        ),
        simulated=("figS2",),
    ),
    Claim(
        "sf-cooperation",
        "There is more cooperation on scale-free networks than well-mixed.",
        "The difference, averaged over γ, in each panel: above two standard errors.",
        lambda figures: _beats_well_mixed(figures, "fig6"),
        simulated=("fig6",),
    ),
    Claim(
        "sf-like-lattice",
        "At b = 2, scale-free networks give outcomes similar to the lattice's.",
        "Share of the values of γ with the same dominant strategy, for each γₛ: above a half.",
        _same_winners,
        simulated=("fig4", "fig6"),
    ),
    Claim(
        "sf-dip",
        "At b = 2 and γₛ = 0.5, scale-free networks have less cooperation than the lattice.",
        "Scale-free less lattice, averaged over γ: below 0.",
        _sf_dip,
        simulated=("fig4", "fig6"),
    ),
    Claim(
        "sf-more-cooperation",
        "At b = 4, scale-free networks have more cooperation than the lattice, over a wide range.",
        "Share of the values of γ at which they do, for each γₛ: above a half.",
        _sf_more_cooperation,
        simulated=("fig4", "fig6"),
    ),
    Claim(
        "sf-more-DGCN",
        "At b = 4, non-social guilt does better on scale-free networks than on the lattice.",
        "DGCN on scale-free less lattice, averaged over γ, for each γₛ: above 0.",
        _sf_more_dgcn,
        simulated=("fig4", "fig6"),
    ),
    Claim(
        "sf-DGCN-everywhere",
        "There, non-social guilt is rather abundant across the entire parameter space.",
        "DGCN's frequency at each point with b = 4: above 5%.",
        lambda figures: above(estimate(share(_at(figures, "fig6", 4), "DGCN")), PRESENT),
        simulated=("fig6",),
    ),
    Claim(
        "sf-DGCN-alone",
        "Its emergence is robust: DGCN evolves there with non-social guilt alone.",
        "DGCN's highest frequency in figure S3 at b = 4: above 5%.",
        lambda figures: _emerges(
            _at(figures, "figS3", 4).sel(strategies="4-non-social"), ["DGCN"], "gamma"
        ),
        simulated=("figS3",),
    ),
    Claim(
        "sf-costly-guilt",
        "On scale-free networks with a low social cost, social guilt thrives at a very large γ.",
        "DGCS's frequency at the settings of figure 5's panels B and F: above 5%.",
        _sf_costly_guilt,
        simulated=("fig5",),
    ),
    Claim(
        "clustering",
        "In mixed outcomes, structured populations foster clustering.",
        "A strategy's share among its own neighbours less its frequency, over the mixed runs in "
        "which it is present, at each setting of figure 5: above 0.",
        _own_kind,
        simulated=("fig5",),
    ),
    Claim(
        "clustering-shelter",
        "Clusters protect C against D.",
        "D's share among C's neighbours less D's frequency, over the runs in which both are "
        "present, at each setting of figure 5: below 0.",
        _shelter,
        simulated=("fig5",),
    ),
)
