"""The flows, by Newton's method or by the textbooks' loop corrections."""
