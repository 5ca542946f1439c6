# %% [markdown]
# # Which parameters matter?
#
# Morris's method screens five parameters of `host_vector`, for the threshold and for a season's
# infections. It needs SALib: `pip install ".[examples]"`. For Sobol's indices, change the sampler
# and the analysis, and allow some thousands of runs.

# %%
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from SALib.analyze.morris import analyze
from SALib.sample.morris import sample

from msirv_fenicsx import run

BOUNDS = {
    "capacity": (1.5, 4),
    "field_mortality": (0.04, 0.1),
    "sigma": (1 / 7, 1 / 4),
    "immunity": (0, 0.5),
    "alpha_h": (0.001, 0.1),
}
PROBLEM = {"num_vars": len(BOUNDS), "names": [*BOUNDS], "bounds": [*BOUNDS.values()]}
COARSE = {"domain.mesh_size": 3, "time.days": 120, "time.step": 1}


def outcomes(values: np.ndarray) -> tuple[float, float]:
    """Runs in one process share the mesh and the compiled equations."""
    parameters = {f"parameters.{name}": value for name, value in zip(BOUNDS, values, strict=True)}
    summary = run("seropedica-climate", COARSE | parameters).summary
    return summary["threshold"], np.log(summary["infections"])


# %%
points = sample(PROBLEM, 8, seed=1)
results = np.array([outcomes(values) for values in points])

# %%
figure, panels = pyplot.subplots(1, 2, figsize=(8, 2.6), sharey=True, layout="constrained")
for axes, title, column in zip(panels, ["Threshold", "Log of infections"], results.T, strict=True):
    effects = analyze(PROBLEM, points, column, seed=1)
    axes.barh(effects["names"], effects["mu_star"], xerr=effects["mu_star_conf"])
    axes.set(title=title, xlabel="mean absolute elementary effect, μ*")
    print(f"{title}: {effects['names'][np.argmax(effects['mu_star'])]} matters most")
Path("results").mkdir(exist_ok=True)
figure.savefig("results/sensitivity.pdf")
