"""Findings that are counted from the stored rows, so that they stay true as files come and go."""

from edp_ingest.spec.findings import SENTENCES, SEVERITIES, kind_of


def finding_columns(
    code: str, *, firm_id: str = "null", line: str = "min(line)", severity: str | None = None, **values: str
) -> str:
    """A select list in the shape of `raw.findings`. The firm, the line and the values are SQL."""
    sentence = SENTENCES[code].format(**{name: f"{{{place}}}" for place, name in enumerate(values)})
    texts = {name: f"cast({value} as varchar)" for name, value in values.items()}
    quoted = sentence.replace("'", "''")
    return f"""
        '{severity or SEVERITIES[code]}' as severity, '{kind_of(code)}' as kind, {firm_id} as firm_id, null as date,
        file_id, {line} as line, format('{quoted}', {", ".join(texts.values())}) as message, '{code}' as code,
        json_object({", ".join(f"'{name}', {text}" for name, text in texts.items())}) as "values"
    """
