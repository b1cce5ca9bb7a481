"""Charts, drawn without pyplot so that they are safe in a background thread."""
