"""What the paper says of well-mixed populations: figures 2, 3 and S1."""

import xarray as xr

from guilt.paper.measures import SMALL_SOCIAL_COSTS, highest, lead, parameter, share
from guilt.paper.verdict import Claim, Estimate, Evidence, Figures, above, below
from guilt.process.process import PRESENT

_NEAR = 0.5  # "around γ = c": within this many c


def _peaks_near_c(figure: xr.Dataset, curve: xr.DataArray) -> Evidence:
    return below(Estimate(abs(curve.idxmax("gamma") / parameter(figure, "payoff.c") - 1)), _NEAR)


def _social_peak(figure: xr.Dataset) -> Evidence:
    return _peaks_near_c(figure, share(figure, "DGCS"))


def _cooperation_peak(figures: Figures) -> Evidence:
    figure = figures["fig3"].sel(gamma_s=SMALL_SOCIAL_COSTS)
    return _peaks_near_c(figure, figure["cooperation"])


def _cheap_guilt_loses(figures: Figures) -> Evidence:
    fixation = figures["fig2"]["log_fixation"].sel(gamma=0.5)
    rivals = ["DGDN", "DGDS"]
    invade = fixation.sel(resident="DGCS", mutant=rivals, drop=True)
    invaded = fixation.sel(mutant="DGCS", resident=rivals, drop=True).rename(resident="mutant")
    return above(Estimate(invade - invaded))


def _benefit_helps(figures: Figures) -> Evidence:
    cooperation = figures["fig3"]["cooperation"].mean("gamma")
    return above(Estimate(cooperation.sel(payoff_b=4) - cooperation.sel(payoff_b=2)))


def _no_dgcn(figure: xr.Dataset) -> Evidence:
    return below(highest(Estimate(share(figure, "DGCN")), "gamma"), PRESENT)


CLAIMS = (
    Claim(
        "wm-peak",
        "Well-mixed, at a small social cost, DGCS peaks around γ = c.",
        "Distance of the peak from c, in units of c, for γₛ = 0 and 0.1: below 0.5.",
        lambda figures: _social_peak(figures["fig3"].sel(gamma_s=SMALL_SOCIAL_COSTS)),
    ),
    Claim(
        "wm-cooperation-peak",
        "Well-mixed, at a small social cost, cooperation peaks around γ = c.",
        "Distance of the peak from c, in units of c, for γₛ = 0 and 0.1: below 0.5.",
        _cooperation_peak,
    ),
    Claim(
        "wm-cheap-guilt",
        "When γ is too small, DGCS is dominated by DGDN and DGDS.",
        "Log ratio of each one's fixation among DGCS to the reverse, in figure 2 at γ = 0.5: "
        "above 0.",
        _cheap_guilt_loses,
    ),
    Claim(
        "wm-costly-guilt",
        "When γ is larger, D dominates the well-mixed population.",
        "D's lead over the next strategy, in figure 2 at γ = 4: above 0.",
        lambda figures: above(lead(figures["fig2"].sel(gamma=4), "D")),
    ),
    Claim(
        "wm-benefit",
        "Well-mixed, a larger benefit brings more cooperation.",
        "Cooperation at b = 4 less that at b = 2, averaged over γ: above 0.",
        _benefit_helps,
    ),
    Claim(
        "wm-no-DGCN",
        "Non-social guilt does not evolve at all in a well-mixed population.",
        "DGCN's highest frequency in each panel: below 5%.",
        lambda figures: _no_dgcn(figures["fig3"]),
    ),
    Claim(
        "wm-peak-alone",
        "The peak of DGCS is robust: it is there with social guilt alone.",
        "Distance of the peak from c, in units of c, in figure S1: below 0.5.",
        lambda figures: _social_peak(figures["figS1"].sel(strategies="4-social")),
    ),
    Claim(
        "wm-no-DGCN-alone",
        "The absence of DGCN is robust: it holds with non-social guilt alone.",
        "DGCN's highest frequency in each panel of figure S1: below 5%.",
        lambda figures: _no_dgcn(figures["figS1"].sel(strategies="4-non-social")),
    ),
)
