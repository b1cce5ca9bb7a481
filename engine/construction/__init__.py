"""From a designed network to what is built: fittings, levels, details and quantities."""
