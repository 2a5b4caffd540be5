"""The commented `edp.toml` that `edp init` writes, made from the schema so that it cannot drift."""

import json
import textwrap

from edp_warehouse.settings.schema import Settings, leaves

HEADING = """\
# Settings of this workspace, each shown with its default. To change one, remove the # before its name.
# A --preset is applied before this file, and --set KEY=VALUE after it.
"""
SCENARIO_EXAMPLE = """\
[scenarios]

## Named shocks to run the firms and the loan book through. Changes are fractions; the rate's is added. A weight is
## the scenario's probability in the provision. For example:
##   recession = { share_price_change = -0.3, volatility_change = 0.4, liabilities_change = 0.1, rate_change = 0.01 }
##   slump = { weight = 0.1, industries = { "Real Estate" = { share_price_change = -0.5 } } }
"""


def settings_template() -> str:
    lines = [HEADING]
    current_section = ""
    for key, field, value in leaves(Settings()):
        section, _, name = key.rpartition(".")
        if key == "scenarios":
            continue
        if section != current_section:
            lines += [f"[{section}]", ""]
            current_section = section
        lines += textwrap.wrap(field.description or "", 110, initial_indent="## ", subsequent_indent="## ")
        lines += [f"# {name} = {json.dumps('' if value is None else value)}", ""]
    return "\n".join([*lines, SCENARIO_EXAMPLE])
