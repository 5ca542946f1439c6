# %% [markdown]
# # A front in the wind
#
# Winged mosquitoes M diffuse and drift, and their young A stay in the water. The model is after
# Takahashi et al. (2005), doi:10.1016/j.bulm.2004.08.005. It has no people.
#
#     ∂M/∂t = ∇·(D ∇M − w M) + γ A (1 − M/k₁) − μ₁ M
#     ∂A/∂t = r (1 − A/k₂) M − (μ₂ + γ) A

# %%
import numpy as np

from msirv_fenicsx import run, view
from msirv_fenicsx.models import Model


def reaction(u, p):
    return {
        "M": p.gamma * u.A * (1 - u.M / p.k1) - p.mu1 * u.M,
        "A": p.r * (1 - u.A / p.k2) * u.M - (p.mu2 + p.gamma) * u.A,
    }


PARAMETERS = {"D": 0.0125, "gamma": 0.2, "r": 30, "k1": 25, "k2": 100, "mu1": 0.04, "mu2": 0.01}
AEDES = Model(
    name="aedes", fields=("M", "A"), movement={"M": "D"}, parameters=PARAMETERS, reaction=reaction
)

# %% [markdown]
# They start in the middle of a long strip, and a wind blows to the east.

# %%
WIND = 0.05  # km a day.
START = 21  # km.
scenario = {
    "model": AEDES,
    "time": {"start": "2024-01-01", "days": 80, "step": 0.05},
    "domain": {"rectangle": [48, 0.04], "mesh_size": 0.02},
    "wind": [WIND, 0],
    "initial": {"M": {"formula": f"20 * (abs(x - {START}) < 0.5)"}},
    "output": {"every": 20, "figures": False},
}
result = run(scenario, out="results/front")
print(result)

# %% [markdown]
# Ahead of a front the equations are linear. A wave exp(−λ (x − c t)) there has a speed c(λ), and
# the front takes the least of those speeds.


# %%
def least_speed(wind: float) -> float:
    D, gamma, r, _, _, mu1, mu2 = PARAMETERS.values()
    slopes = np.linspace(1, 50, 2000)
    matrices = [[[D * s**2 + wind * s - mu1, gamma], [r, -mu2 - gamma]] for s in slopes]
    return (np.linalg.eigvals(matrices).real.max(axis=1) / slopes).min()


fields = result.fields()
invaded = fields.x.where(fields.A > 50)
edges = {"Downwind": (WIND, invaded.max("node")), "Upwind": (-WIND, invaded.min("node"))}
for name, (wind, edge) in edges.items():
    speed = abs(float(edge[-1] - edge[-2])) / 20
    print(f"{name}: {speed:.4f} km a day, and {least_speed(wind):.4f} by the theory")

# %% [markdown]
# The same mosquitoes, set free at one point of a town, on a mesh that is coarse but quick.

# %%
town = {
    "time.days": 20,
    "domain": {"boundary": "seropedica", "mesh_size": 0.15},
    "initial.M": {"formula": "20 * (hypot(x, y) < 0.5)"},
    "output.every": 1,
}
run(scenario, town, out="results/front-in-town")
view("results/front-in-town", "A", day=[5, 10, 15, 20], out="results/front-in-town/A.pdf")
