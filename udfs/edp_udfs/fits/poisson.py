"""Poisson regression with a normal prior and slopes that cannot be negative."""

import math

import numpy as np

_MAX_ITERATIONS = 200


def bounded_minimum(hessian: np.ndarray, linear: np.ndarray) -> np.ndarray:
    """The x that minimises x'Hx / 2 - linear'x with all but its first element at least 0."""
    from scipy.optimize import lsq_linear  # slow to import, and many builds fit nothing

    root = np.linalg.cholesky(hessian)
    lowest = np.append(-np.inf, np.zeros(len(linear) - 1))
    fit = lsq_linear(root.T, np.linalg.solve(root, linear), (lowest, np.inf), method="bvls", tol=1e-14)
    return np.where(fit.active_mask, lowest, fit.x)


def poisson_fit(
    inputs: np.ndarray, events: np.ndarray, exposure: np.ndarray, prior: np.ndarray, precision: np.ndarray
) -> np.ndarray:
    """The posterior mode of (intercept, slopes), for events at the rate exp(intercept + slopes . inputs).

    The prior has the given mean and precision matrix. Where the intercept's is flat, the fitted events sum to
    the observed ones.
    """
    design = np.vstack([np.ones(len(events)), inputs.T])
    observed = design @ events

    def evaluate(theta: np.ndarray) -> tuple[float, np.ndarray]:
        expected = exposure * np.exp(np.minimum(theta @ design, 500))
        gap = theta - prior
        return expected.sum() - observed @ theta + gap @ precision @ gap / 2, expected

    theta = np.append(math.log(events.sum() / (exposure @ np.exp(inputs @ prior[1:]))), prior[1:])
    loss, expected = evaluate(theta)
    for _ in range(_MAX_ITERATIONS):
        gradient = design @ expected - observed + precision @ (theta - prior)
        hessian = (design * expected) @ design.T + precision
        step = bounded_minimum(hessian, hessian @ theta - gradient) - theta
        if np.abs(step).max() < 1e-8:
            return theta + step
        # The last steps gain less than the sum's rounding.
        while (trial := evaluate(theta + step))[0] > loss + 1e-12 * (1 + abs(loss)):
            step /= 2
        theta, (loss, expected) = theta + step, trial
    raise ArithmeticError("The fit of the hazard did not converge.")
