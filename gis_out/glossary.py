"""What each status, flag and field means, in the words that users see."""

from collections.abc import Sequence

from gis_out import columns
from gis_out.columns import level_fields

DEMONSTRATION_WARNING = (
    "DEMONSTRATION: these waves are generated, not a real hindcast. Never design with them."
)
PRECISION = "Quote heights to one decimal place. A second decimal is shown only to help in comparing values."
WHICH_INTERVAL = (
    "Design with the design height, and test at its upper bound too. The 2011 values are only "
    "for comparison with the published dataset, and their confidence interval (±) is too narrow."
)
SHELTER = (
    "These are the waves at the node, offshore. A site may be sheltered from the highest of them,"
    " though a sheltered site is not calm. Run `cfb-swell query` to see which sectors reach a "
    "site."
)
OTHER_COASTS = (
    "If no chain of nodes follows your coast, the nearest node belongs to another coast, and may "
    "see a different sea."
)
TOO_NARROW = "These are the 2011 values, whose interval (±) is too narrow. For design, use the design values."
NEEDS_REBUILD = (
    "This dataset is of format 1, and has only the 2011 method's values. "
    "A rebuild (`cfb-swell build`) would add the design values and the design sea states."
)
NEEDS_SEA_STATES = (
    "This dataset is of format 2. A rebuild (`cfb-swell build`) would add the long and longest sea states, "
    "and those of the total sea."
)
CHECK_EACH = (
    "Check the design against each sea state: the lower 'long' sea tends to govern overtopping, and the "
    "'longest' a depth-limited toe. Test the 'highest' at its upper bound too."
)
CORRECTION = (
    "The bounds of a corrected design height include both the regional error and the error of the"
    " fit. Those of a corrected 2011 height include only the regional error. The correction has "
    "been verified only on simulated buoys."
)

SEA_NAMES = {"swell": "swell", "wind-sea": "wind sea", "total": "total sea"}
SEA_STATE_MEANINGS = {
    "case": (
        "highest is the design height with its typical period. long and longest are lower seas with "
        "longer periods, which govern run-up (H·T²) and depth-limited responses (H·T⁸)"
    ),
    "height": "significant wave height (m)",
    "period": "period (s), of the kind in period_kind",
    "direction": "where the storms come from (degrees from true north)",
    "upper": "upper bound of the height (m), for the highest sea",
}
# The columns of an answer that belong to the 2011 values. Two of them are misleadingly named `design_`.
OF_2011 = {
    "height": "return level (m)",
    "half_width": "half the width of the published 95% confidence interval (m)",
    "storm_lower": "lower 95% bound that allows for the records of one storm being alike (m)",
    "storm_upper": "upper 95% bound that allows for the records of one storm being alike (m)",
    "likely_period": "most likely band of period at that height",
    "precautionary_period": "band of period at the long end of the likely range",
    "design_period": "period of a storm that peaks at the 2011 height (s). For design, use sea_period",
    "design_direction": "where the highest storms come from (degrees). For design, use design_wave_direction",
}
FEW_EVENTS = "few_events"  # the kind of comment on a sector that the 2011 method cannot fit

STATUSES = {
    "no_data": ("no hindcast point with data is near enough to the node, on the same side of any land"),
    "short_record": "the record is too short to fit",
    "no_direction": "the record has no directions",
    "too_few_events": "too few events come from this sector",
    "tied": ("too many events have the same height for a distribution to be fitted"),
    "no_maximum": ("no distribution could be fitted, because the likelihood has no maximum"),
    "below_threshold": (
        "events from this sector are so rare that the level for this return period is below the threshold"
    ),
    "implausible": ("the fitted distribution gives an impossible height"),
    "short_tail": (
        "the fitted tail ends too abruptly to give a confidence interval, and the height may be too low"
    ),
    "too_few_storms": ("the events come from too few storms to give storm bounds"),
    "no_upper_bound": ("the record is consistent with heights above 30 m, so no upper storm bound is given"),
}

DESIGN_STATUSES = {
    **{status: STATUSES[status] for status in ("no_data", "no_direction", "implausible")},
    "short_record": "the record is too short to fit. Use one with at least two years of data, or lower the "
    "setting analysis.min_years to get a rough value",
    "too_few_storms": "fewer than ten storms come from this sector",
    "tied": ("too many storms have the same height for a distribution to be fitted"),
    "below_threshold": (
        "storms from this sector are so rare that the level for this return period is below the threshold"
    ),
    "coarse_record": "the record is too coarse to show the peaks of storms. Use one with a value at least "
    "every 6 hours, or go on with --set design.allow_coarse=true",
    "no_period": "too few of the records, or of the highest storms, have a wave period",
    "needs_rebuild": "the dataset is of an earlier format, and a rebuild would add this value",
}

FLAGS = {
    "shallow": ("The node is in shallower water than the depth contour that the nodes are meant to follow."),
    "in_buffer": (
        "The node is close to the coast (within the coastal buffer), where a hindcast is least reliable."
    ),
    "depth_gap": ("The bathymetry has a gap beside this node, which may have moved the chain of nodes."),
    "no_data": "No hindcast point serves this node.",
    "short_record": "The record is too short to fit.",
    "no_period": "Much of the swell has no period, so the steepness filter could not test it.",
    "missing_directions": (
        "Some high waves have no direction, so the sectors' levels may be too low. Those waves are "
        "still counted in ALL."
    ),
    "rounded_heights": (
        "The heights are coarsely rounded, so the threshold was set midway between two recorded values."
    ),
    "rounded_directions": (
        "The directions are coarsely rounded, so a storm may be counted in the next sector. This does"
        " not affect ALL."
    ),
    "uneven_seasons": (
        "The record's gaps fall more in some seasons than in others, which biases the return levels."
    ),
    "rejected_values": (
        "Quality control rejected over 1% of the heights. Run `cfb-swell inspect` on the files to see why."
    ),
    "unsound_fit": (
        "The 2011 method's fit is irregular or implausible, so some of its values are not given."
    ),
    "few_storms": ("The 2011 method's events come from only a few storms, so its fit is unreliable."),
    "poor_fit": (
        "The fitted tail misses the highest events by more than chance explains, in the 2011 method."
    ),
    "out_of_line": ("The 2011 method's height differs sharply from those of the neighbouring nodes."),
    "trend": "The storm peaks change with time or a covariate, but these levels assume that they do not.",
    "above_all": (
        "The 2011 method gives a higher level for one sector than for all directions together (ALL). "
        "That is impossible, so one of the two fits is wrong."
    ),
    "heavy_tail": (
        "The highest storms stand further above the rest than the fit expects (a heavy tail). The design "
        "height may be too low, so design with its upper bound."
    ),
    "light_tail": (
        "The highest storms are more alike than the fit expects (a light tail), so the design height may be "
        "too high."
    ),
    "design_below_record": "The design height is below a height already recorded from the sector.",
    "below_record": "The 2011 method's height is below a height already recorded from the sector.",
    "period_not_tz": (
        "The steepness filter, which removes wind sea from the swell, was defined for Tz, as were the"
        " 2011 period bands. This record has a longer kind of period, so the filter removes less than"
        " it did in 2011."
    ),
}


def field_meanings(
    return_periods: Sequence[float], sectors: Sequence[str], map_return_period: float
) -> dict[str, str]:
    meanings = {column.field: column.label() for column in (*columns.NODE, *columns.LINKS)}
    for field, (level, sector, years) in level_fields(return_periods, sectors, map_return_period).items():
        meanings[field] = level.label(f"{years:g}-year ", f", {sector}")
    return meanings


def design_field_meanings(return_periods: Sequence[float], sectors: Sequence[str]) -> dict[str, str]:
    named = {column.field: column for column in (*columns.NODE, columns.DESIGN_LINK)} | columns.DESIGN_NODE
    meanings = {field: column.label() for field, column in named.items()}
    for field, (level, sector, years) in columns.design_fields(return_periods, sectors).items():
        meanings[field] = level.label(after=f", {years:g} years, {sector}")
    return meanings


def sea_field_meanings(return_period: float, sectors: Sequence[str]) -> dict[str, str]:
    return {field: column.label() for field, column in columns.sea_fields(return_period, sectors).items()}
