"""What the Japanese sources share: security codes and the exchange's 33 sectors."""

import json
import re

from edp_ingest.spec.reading import Batch, Precedence, Record, records_batch

_SECTOR_LIST = """
0050水産・農林業 1050鉱業 2050建設業 3050食料品 3100繊維製品
3150パルプ・紙 3200化学 3250医薬品 3300石油・石炭製品 3350ゴム製品
3400ガラス・土石製品 3450鉄鋼 3500非鉄金属 3550金属製品 3600機械
3650電気機器 3700輸送用機器 3750精密機器 3800その他製品 4050電気・ガス業
5050陸運業 5100海運業 5150空運業 5200倉庫・運輸関連業 5250情報・通信業
6050卸売業 6100小売業 7050銀行業 7100証券、商品先物取引業 7150保険業
7200その他金融業 8050不動産業 9050サービス業
"""
SECTORS = {entry[:4]: entry[4:] for entry in _SECTOR_LIST.split()}


def short_code(code: str) -> str:
    """7203 from 72030. A fifth character other than 0 marks another class of share, and stays."""
    return code[:4].upper() if re.fullmatch(r"[0-9][0-9A-Za-z]{3}0", code) else code


def spellings(code: str | None) -> list[str]:
    return [f"{code}0", f"{code}.T"] if code and len(code) == 4 else []


def firm_record(row: Record, code: str, industry: str | None, **attributes: str | None) -> Record:
    given = {name: value for name, value in attributes.items() if value}
    return {
        "firm_id": code,
        "name": row.get("name"),
        "industry": industry,
        "currency": "JPY",
        "attributes": json.dumps(given, ensure_ascii=False),
        "line": row["line"],
    }


def listing_batches(
    firms: list[Record], precedence: Precedence, other_ids: dict[str, Record] | None = None
) -> list[Batch]:
    """A list of firms, and the aliases that lead to their four-character codes."""
    named = {alias: firm for firm in firms for alias in spellings(firm["firm_id"])} | (other_ids or {})
    aliases = [
        {"alias": alias, "firm_id": firm["firm_id"], "line": firm["line"]} for alias, firm in named.items()
    ]
    return [records_batch("firms", firms, precedence), records_batch("aliases", aliases, Precedence.OFFICIAL)]
