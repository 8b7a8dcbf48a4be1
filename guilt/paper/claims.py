"""Every checkable statement of the paper's Results and supplement, in the paper's order."""

from guilt.paper import equilibrium_claims, network_claims, risk_claims, well_mixed_claims
from guilt.paper.verdict import Figures, Finding

CLAIMS = (
    *risk_claims.CLAIMS,
    *well_mixed_claims.CLAIMS,
    *network_claims.CLAIMS,
    *equilibrium_claims.CLAIMS,
)


def judge(figures: Figures) -> list[Finding]:
    return [claim.judge(figures) for claim in CLAIMS]
