# %% [markdown]
# # Sterile males
#
# Wild females F lay fertile eggs only if their mate is wild. Wild males mirror the females, and
# sterile males Z compete with them. The values are illustrative.
#
#     ∂A/∂t = φ F · F / (F + c Z) · (1 − A/K) − (γ + μ_A) A
#     ∂F/∂t = ∇·(D (1 + F/K) ∇F) + γ A − μ F
#     ∂Z/∂t = ∇·(D ∇Z) + sterile_males − μ_Z Z
#
# Females leave crowded places sooner, which is a flux of the model's own.

# %%
from ufl import grad, max_value

from msirv_fenicsx import run, view
from msirv_fenicsx.models import Model

NOBODY = 1e-9  # Per km²: it keeps a share defined where there are no males.


def reaction(u, p):
    wild_mates = u.F / max_value(u.F + p.competitiveness * u.Z, NOBODY)
    return {
        "A": p.phi * u.F * wild_mates * (1 - u.A / p.K) - (p.gamma + p.mu_a) * u.A,
        "F": p.gamma * u.A - p.mu * u.F,
        "Z": p.sterile_males - p.mu_z * u.Z,
    }


def flux(u, p):
    return {"F": -p.D * u.F / p.K * grad(u.F)}


STERILE = Model(
    name="sterile",
    fields=("F", "A", "Z"),
    movement={"F": "D", "Z": "D"},
    flux=flux,
    reaction=reaction,
    controls=("sterile_males",),
    parameters={
        **{"phi": 1.5, "gamma": 0.08, "mu_a": 0.1, "mu": 0.1, "mu_z": 0.15},
        **{"competitiveness": 0.5, "K": 5000, "D": 0.001},
    },
    start=lambda p: {"A": 0.85 * p.K, "F": 0.68 * p.K},
    labels={"F": "Wild females", "A": "Young in the water", "Z": "Sterile males"},
)

# %% [markdown]
# A village has more breeding sites than the fields about it. Males are set free there once a week.

# %%
scenario = {
    "name": "Sterile males in a village",
    "model": STERILE,
    "time": {"start": "2024-01-01", "days": 140, "step": 0.5},
    "domain": {"rectangle": [3, 2], "mesh_size": 0.08},
    "parameters": {"K": {"formula": "500 + 5000 * exp(-((x - 1.5)^2 + (y - 1)^2) / 0.2)"}},
}


def releases(per_km2: float) -> dict:
    return {"kind": "sterile_males", "amount": per_km2, "every": 7, "near": [1.5, 1], "radius": 0.7}


for per_km2 in 0, 10_000, 60_000:
    result = run(scenario, {"interventions": releases(per_km2)})
    females = result.to_xarray().F.sel(region="all")
    left = float(females[-1] / females[0])
    print(f"{per_km2:,} males per km² a week leave {left:.0%} of the females")

# %%
run(scenario, {"interventions": releases(60_000)}, out="results/sterile")
view("results/sterile", "F", day=[0, 35, 70, 140], clim=(0, 4000), out="results/sterile/F.pdf")
