# %% [markdown]
# # The papers' tables and figures
#
#     python examples/papers.py msir-2025
#     python examples/papers.py msirv-2026
#     python examples/papers.py recife [WEEKLY_CASES.csv]
#
# Each writes into `results/`. With no paper named, as in a notebook, all three are made.

# %%
import sys
from pathlib import Path

import pandas

from msirv_fenicsx import run, sir, verify, view
from msirv_fenicsx.cli import main

# %% [markdown]
# ## Cabral and Fontes Junior (2025)
#
# Table 1 has the largest error of each field on three meshes, and `figures/` the maps of it.


# %%
def msir_2025(out: Path) -> None:
    verify(out, study="A")
    errors = pandas.read_csv(out / "convergence.csv").query("scheme == 'galerkin'")
    table = errors.pivot(index=["nodes", "cells"], columns="field", values="max_error")
    print("Table 1: largest errors", table[[*"MSIR"]].to_string(float_format="%.1e"), sep="\n")


# %% [markdown]
# ## Cabral and Fontes Junior (2026)
#
# Table 1 and figure 2 show the order of convergence. The rest is a summer in Seropédica.

# %%
FIGURES = {"5": ("M", [0, 122]), "6": ("S", [0, 122]), "7": ("I", [0, 58, 122])}
FIGURES |= {"8a": ("R", [122]), "8b": ("V", [122])}


def msirv_2026(out: Path) -> None:
    verify(out / "convergence", study="B")
    errors = pandas.read_csv(out / "convergence/convergence.csv").query("scheme == 'galerkin'")
    table = errors.groupby(["nodes", "cells"]).l2_error.agg(lambda each: (each**2).sum() ** 0.5)
    print("Table 1: L2 error", table.to_string(float_format="%.2e"), sep="\n")

    result = run("seropedica", {"solver.scheme": "galerkin"}, out)
    regions = pandas.DataFrame(result.summary["regions"]).T
    regions = regions[["area_km2", "population"]].astype(float)
    print("Table 2: regions", regions.round(1), sep="\n")
    totals = result.to_xarray().isel(date=0).to_pandas()
    first_day = totals.loc[regions.index, [*"MSIRV"]]
    print("Table 3: densities on day 0", first_day.div(regions.area_km2, axis=0).round(3), sep="\n")
    print("Table 4: parameters", result.summary["scenario"]["parameters"], sep="\n")
    for number, (field, days) in FIGURES.items():
        view(out, field, day=days, out=out / f"figure-{number}.pdf")


# %% [markdown]
# ## Campos, Pedrosa and Cristino
#
# Figure 2 is the SIR with temperature. Figure 3, the LSTM's forecast, needs a file of weekly
# cases, which the paper does not give, and the extra `forecast`.


# %%
def recife(out: Path, cases: str | None = None) -> None:
    result = sir("recife-sir", out=out)
    print(f"Figure 2: the infectious peak on {result.dates[result.I.argmax()]}")
    if cases:
        main(["forecast", cases, "--paper", "--out", str(out)])


# %%
PAPERS = {"msir-2025": msir_2025, "msirv-2026": msirv_2026, "recife": recife}
arguments = [] if "ipykernel" in sys.modules else sys.argv[1:]
if arguments and arguments[0] not in PAPERS:
    sys.exit(f"Name one of the papers: {', '.join(PAPERS)}.")
for name in arguments[:1] or PAPERS:
    PAPERS[name](Path("results", name), *arguments[1:])
    print(f"The figures are in results/{name}.")
