"""For each file of `cases/answers`: what a visitor clicks after the upload, and the headline."""

GROUPS, CONSTANT, LINE = "Do two groups differ?", "Is it constant?", "Is it a straight line?"
EC50, WELLS, MISBEHAVE = "What is the EC50?", "Which wells are off?", "Which series misbehave?"
TREATED = r"is about 2\.\d higher in Treated than in Control for Time from 30 to 40"

JOURNEYS = {
    "dose_merged_header.xlsx": (EC50, "The EC50 is 22.8 nM"),
    "dose_repeated_header.xlsx": (EC50, "The EC50 is 25.7 nM"),
    "six_doses.xlsx": (EC50, r"The EC50 is 17\.\d nM"),
    "log_doses.csv": (EC50, "The EC50 is 2.25e-08 M"),
    "falls_exposure.csv": (CONSTANT, "from May to December 2021 .543 observed where 269 were"),
    "good_standard_set_aside.csv": (LINE, "A straight line holds from 0.5 to 50,"),
    "saturating_calibration.csv": (LINE, "At 100 and 200 ng/mL, Peak area is 13% and 38% below"),
    "two_exponentials.csv": ("Which model fits?", "the simplest is a sum of two exponentials"),
    "large_step_correlated.csv": (
        CONSTANT,
        "Level is about 25 above its usual level of 49.9 from 2023-08-08",
    ),
    "short_correlated.csv": (CONSTANT, "Allow for correlation", "that is not confirmed"),
    "groups_with_covariates.csv": (GROUPS, f"Heart rate {TREATED}"),
    "one_effect_in_fragments.csv": (GROUPS, f"Value {TREATED}"),
    "wide_group_row.csv": (GROUPS, TREATED),
    "wide_with_mean.csv": (GROUPS, TREATED),
    "wide_no_difference.csv": (GROUPS, "No difference in Reading"),
    "wide_before_after.csv": (GROUPS, "higher in After than in Before for Time from 30 to 40"),
    "wide_suffix_pairs.csv": (GROUPS, "higher in after than in before for Time from 30 to 40"),
    "mice_numbered_in_group.csv": (
        GROUPS,
        "No: different subjects",
        "in KO than in WT for Minute from 30 to 40",
    ),
    "risks_two_outcomes.csv": (
        "Are my predicted probabilities right?",
        "Readmitted",
        "The predictions of Readmitted are too low",
    ),
    "plate_no_letters.txt": (WELLS, "above the rest in rows A and H"),
    "plate_two_rows.csv": (WELLS, "about 0.42 above the rest in rows A and H"),
    "plate_rim.csv": (WELLS, "about 0.19 below the rest in the wells of the rim"),
    "plate_with_controls.csv": (WELLS, "Leave these wells out, and test the rest", "rows A and H"),
    "sensors_no_time.csv": (MISBEHAVE, r"2 of 40 series .*: T(12, T29|29, T12)\."),
    "sensors_own_offsets.csv": (MISBEHAVE, r"2 of 40 series .*: T(12, T29|29, T12)\."),
    "sensors_correlated.csv": (MISBEHAVE, "Allow for correlation", r": T(12, T29|29, T12)\."),
}
