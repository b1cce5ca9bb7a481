"""Charts and the calculation note. Only this package needs matplotlib and jinja2."""
