"""Energy, prices, variants and pressure zones."""
