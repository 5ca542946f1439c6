"""The trial behind each method, in a sentence."""

from ..errors import listed
from ..language import tr
from ..scenario.measure import Measure
from ..scenario.methods import METHODS


def trial_of(measure: Measure, method: str) -> str:
    """What the method's trial found, and which of its keys the scenario has replaced."""
    trials = {
        "outdoor_ulv": tr(
            "In Porto Alegre a round killed about 40% of the adults (Marini et al. 2019, "
            "doi:10.1371/journal.pcbi.1006831). The range is an assumption. No randomised trial "
            "has measured its effect on dengue (Bowman et al. 2016)."
        ),
        "indoor_residual": tr(
            "In Mérida it cut the adults indoors by 59%. Children's disease fell by 4%, with an "
            "interval from a rise of 28% to a fall of 27% (Dean et al. 2025)."
        ),
        "case_blocking": tr(
            "No trial has measured it. It is taken to kill as outdoor spraying did in Porto Alegre "
            "(Marini et al. 2019)."
        ),
        "indoor_ulv": tr(
            "In Iquitos six weekly rounds cut the adults by 60% to 83%, and they were back within "
            "a month (Gunning et al. 2018, doi:10.1371/journal.pntd.0006378)."
        ),
        "community_clean_up": tr(
            "In Nicaragua and Mexico it cut the pupae by 52% (Andersson et al. 2015, "
            "doi:10.1136/bmj.h3267). Children's infections there fell by 30%."
        ),
        "pyriproxyfen_stations": tr(
            "In Belo Horizonte they cut the cases by 29% (doi:10.1016/S1473-3099(24)00492-4)."
        ),
        "qdenga": tr(
            "Over three years it cut disease by 54% in the never infected, and by 65% in the rest "
            "(Rivera et al., doi:10.1093/cid/ciab864). It showed no effect against DENV-3 in the "
            "never infected."
        ),
        "butantan": tr("Over two years in Brazil it cut disease by 80% (Kallás et al. 2024)."),
        "wmel": tr(
            "It cut the cases by 77% in Yogyakarta (Utarini et al. 2021), by 69% in Niterói "
            "(Pinto et al. 2021), and by 38% in Rio de Janeiro, where it took only in part "
            "(Ribeiro dos Santos et al. 2022). They set `blocking` and its range."
        ),
    }
    if not (stated := [key for key in METHODS[method].keys if not measure.by_method(key)]):
        return trials[method]
    return f"{trials[method]} " + tr("The scenario states its own {keys}.", keys=listed(stated))
