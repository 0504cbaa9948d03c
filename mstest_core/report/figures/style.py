"""Colours shared by all figures."""

# After Okabe and Ito's colour-blind-safe palette, in tones that read on white and on near-black.
SIDES = {"above": "#D55E00", "below": "#1F83C9"}
CURVE = "#009E73"
POINTS = "#7D8590"
ACCENT = "#B8619B"
FAINT = "rgba(125, 133, 144, 0.35)"
DIVERGING = [[0, SIDES["below"]], [0.5, "rgba(170, 170, 170, 0.15)"], [1, SIDES["above"]]]
BAND = "rgba(0, 158, 115, 0.16)"
GROUPS = POINTS, ACCENT
ASIDE, ASIDE_NAME = "rgba(125, 133, 144, 0.16)", "Not used in the fit"
CORE_NAMES = {"above": "Above (best estimate)", "below": "Below (best estimate)"}
CORE_OPACITY = 0.12
FAR_NAME = "Far off, not confirmed"  # the ringed points
