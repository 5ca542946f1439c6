"""Settings."""

UNBLENDED_WEEKS = 4
BIAS_WEEKS = 1, 12, 25
HEIGHT_OF_RISE = 0.2
LEAST_SMOOTH_SHARE = 0.25
PASSAGE_WEEKS = 20
LASTING_STEP = 0.045
NEIGHBOURLY = 0.5
NEIGHBOUR_DECAY = 0.2
EVIDENCE_HALF_LIFE = 52
RISKS_WITH_NO_MAP = dict(
    regional_exposure=2.0, regional_drift=0.6, regional_memory=5.0, split_dispersion=1000.0
)
