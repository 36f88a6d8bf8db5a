"""A trial of any size."""

import numpy as np
import pandas as pd


def simulated_trial(size: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    treated, age = rng.integers(2, size=size), rng.normal(60, 10, size)
    mean, family = np.exp(0.02 * (age - 60) - 0.3 * treated), np.arange(size) // 4
    return pd.DataFrame({"treated": treated, "age": age, "family": family}).assign(
        response=(rng.random(size) < 0.3 * mean) * 1,
        cost=rng.gamma(2.0 * rng.poisson(mean), 10),
        days=np.ceil(rng.exponential(200 / mean)),
        died=rng.integers(2, size=size),
        weight=10 * mean + rng.normal(0, 3, size)[family] + rng.normal(0, 2, size),
        grade=rng.integers(3, size=size),
    )


def design_of(trial: pd.DataFrame) -> np.ndarray:
    return np.c_[np.ones(len(trial)), trial.treated, trial.age]
