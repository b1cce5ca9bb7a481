"""Constants that several parts share."""

GRAVITY_MS2 = 9.81
HOUR_S, DAY_S = 3600, 86_400
