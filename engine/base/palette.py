"""The classes and colours that the layers' styles and the note's maps share."""

SERIES = ("#1a62b8", "#e07b39", "#8e6bb8", "#23804f", "#8a6f50", "#c2a014", "#c8508c", "#2aa7b0")
FIRE_BREAKS_LS = (10, 20, 40, 80)
FIRE_COLOURS = ("#b2182b", "#f4a04a", "#f6e27a", "#74b9d8", "#1f5fa8")
EXCESS_BREAKS_M = (2, 5, 10, 20)
EXCESS_COLOURS = ("#f4f1e1", "#f9d98a", "#f0a04b", "#d4572a", "#8c1d18")
SEWER_BROWN = "#7a3f1a"
PART_TINTS = ("#f3e3c3", "#d9e8cf", "#f2d6d0", "#d6e2ee", "#ece9b9", "#e3d9ea", "#d2e9e4")
OLD_GREY = "#6f7780"
WORK_COLOURS = {"replace": "#d7191c", "parallel": "#f08c00"}
SPARE_BREAKS_LS = (1, 5, 15, 40)
UNREACHED_TINT = "#f6c6c0"
