"""The reserving methods, a file each."""

from ratemill.actuarial.triangles.model import Triangles
from ratemill.features.reserving.methods import (
    bornhuetter_ferguson,
    cape_cod,
    chain_ladder,
    completion,
    open_claims,
)
from ratemill.features.reserving.methods.estimate import Estimate
from ratemill.features.reserving.settings import (
    AnyMethod,
    BornhuetterFerguson,
    CapeCod,
    Completion,
    Development,
    OpenClaims,
)


def fit(triangles: Triangles, method: AnyMethod, years_from: int | None = None) -> Estimate:
    """`years_from` is the folder's `two_digit_years_from`, for the periods that a method's settings name."""
    match method:
        case Development():
            return chain_ladder.fit(triangles, method)
        case BornhuetterFerguson():
            return bornhuetter_ferguson.fit(triangles, method)
        case CapeCod():
            return cape_cod.fit(triangles, method)
        case Completion():
            return completion.fit(triangles, method)
        case OpenClaims():
            return open_claims.fit(triangles, method, years_from)
