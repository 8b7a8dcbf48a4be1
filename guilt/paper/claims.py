"""Every checkable statement of the paper's Results and supplement, in the paper's order."""

from guilt.paper import equilibrium_claims, network_claims, risk_claims, well_mixed_claims

CLAIMS = (
    *risk_claims.CLAIMS,
    *well_mixed_claims.CLAIMS,
    *network_claims.CLAIMS,
    *equilibrium_claims.CLAIMS,
)
