"""Runs in a venv that has the package. Each line in is a step and its arguments, as JSON, and each
line out its values.
"""

import json
import sys
import warnings

import vodohin

warnings.simplefilter("ignore")
for line in sys.stdin:
    step, arguments = json.loads(line)
    try:
        outputs = getattr(vodohin, step)(
            **{name.lower(): one for name, one in arguments.items()}
        ).outputs
        values = {
            name.upper(): one
            for name, one in outputs.items()
            if isinstance(one, str | int | float | None)
        }
    except Exception as cause:
        values = {"ERROR": repr(cause)}
    print(json.dumps(values), flush=True)
