"""What a build changed against the one before, for its closing summary."""

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import records
from edp_warehouse.terminal.text_table import text_table

_MOST_ALERTS = 10
_ALERTS = """
    select alerts.firm_id, firms.name, alerts.message
    from marts.alerts
    left join marts.firms using (firm_id)
    where build_id > ?
    order by priority, build_id desc
"""


def changes_summary(marts: DuckDBPyConnection, last_told: str = "") -> str:
    """Since the build whose `built_at` is `last_told`, else the one before. Empty for a workspace's first build."""
    *earlier, build = records(marts, "from marts.build_history order by build_id")
    if not earlier:
        return ""
    since = next((old for old in earlier if str(old["built_at"]) == last_told), earlier[-1])
    alerts = marts.execute(_ALERTS, [since["build_id"]]).fetchall()
    lines = [
        f"Since build {since['build_id']} of {since['built_at']:%Y-%m-%d %H:%M} UTC: "
        f"{_count(len(alerts), 'alert')}, and {_count(build['n_restated_rows'], 'past value')} of pd_1y restated"
        + (f" in {_count(build['n_restated_firms'], 'firm')}" if build["n_restated_rows"] else "")
        + ("." if since is earlier[-1] else f" by build {build['build_id']}.")
    ]
    if alerts:
        shown = [[firm, (name or "")[:30], message] for firm, name, message in alerts[:_MOST_ALERTS]]
        lines.append(text_table(["firm", "name", "alert"], shown))
    if len(alerts) > _MOST_ALERTS:
        lines.append(f"The others are in marts.alerts, with a build_id above {since['build_id']}.")
    return "\n".join(lines)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
