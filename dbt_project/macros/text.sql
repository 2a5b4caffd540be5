{# Moody's, MOODYS and moodys are one agency. #}
{% macro agency_key(name) -%}
    regexp_replace(lower({{ name }}), '[^\pL\pN]', '', 'g')
{%- endmacro %}

{# Whether an agency's key is that of one known to rate on the long-term scale. #}
{% macro is_rating_agency(key) -%}
    regexp_matches(
        {{ key }},
        '^((sp|ri|ｓｐ|ｒｉ)($|global|rating|long|lt|issuer)|s(and|n)p|standard(and)?poor|moody|fitch|randi|ratingandinvestment'
        || '|jcr|ｊｃｒ|japancreditrating|dbrs|eganjones|kbra|ムーディーズ|フィッチ|格付投資情報|日本格付研究所)'
    )
{%- endmacro %}

{# A grade as it is matched to a declared scale: whole, whatever its case and the width of its characters. #}
{% macro grade_key(rating) -%}
    upper(trim(translate(
        {{ rating }},
        '０１２３４５６７８９ＡＢＣＤＥＦＧＨＩＪＫＬＭＮＯＰＱＲＳＴＵＶＷＸＹＺａｂｃ＋－−（）　',
        '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabc+--() '
    )))
{%- endmacro %}

{#
    The bare symbol of a rating in upper case, without watch marks, outlooks and the marks of unsolicited or
    provisional ratings. What is left of anything else, such as the short-term A-1, matches no symbol.
#}
{% macro rating_symbol(rating) -%}
    regexp_extract(
        upper(translate(trim({{ rating }}), 'ＡＢＣＤａ１２３＋－−–‐（）／＃＊　', 'ABCDa123+----()/#* ')),
        '^(?:\(P\)|[#(]|\s)*([A-Z]+?[123]?[+-]?)(?:PI|P|U)?(?:\s*[*/(),;\[↓↑▲▼].*|\s+(?:\pL.*|-\s+\pL.*))?$',
        1
    )
{%- endmacro %}
