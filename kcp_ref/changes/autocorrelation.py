"""What autocorrelated noise does to the variance of a mean."""

import math

from kcp_ref.inputs.types import Floats


def inflation_of(residuals: Floats) -> float:
    """(1 + ρ)/(1 − ρ), as for AR(1) noise; or 1, if the lag-1 correlation ρ is within chance."""
    squares = float(residuals @ residuals)
    rho = min(float(residuals[1:] @ residuals[:-1]) / squares, 0.99) if squares else 0.0
    return (1 + rho) / (1 - rho) if rho > 2 / math.sqrt(len(residuals)) else 1.0
