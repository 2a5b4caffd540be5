{#
    What the marts say to a reader, as a struct: a code, its values and the English message. Another language writes
    its own sentence from the first two (report/messages).

    In the template, {name} or {name:format} stands for the column of that name, or for its SQL in `values`. Besides
    DuckDB's formats there are `words`, for a code, and `sentences` and `items`, for a list of these structs.
#}
{% macro sentence(code, template, values={}) -%}
    {%- set pieces = template.replace("'", "''").split('{') -%}
    {%- set message, named = ["'" ~ pieces[0] ~ "'"], {} -%}
    {%- for piece in pieces[1:] -%}
        {%- set field, text = piece.split('}') -%}
        {%- set name, _, spec = field.partition(':') -%}
        {%- set value = values.get(name, name) -%}
        {%- if spec in ('sentences', 'items') -%}
            {%- set shown, kept = in_english(value, '; ' if spec == 'sentences' else ', '), as_codes(value) -%}
        {%- elif spec == 'words' -%}
            {%- set shown, kept = 'replace(' ~ value ~ ", '_', ' ')", value -%}
        {%- else -%}
            {%- set shown = "format('{:" ~ spec ~ "}', " ~ value ~ ')' if spec else 'cast(' ~ value ~ ' as varchar)' -%}
            {%- set kept = shown -%}
        {%- endif -%}
        {%- set _ = message.extend([shown, "'" ~ text ~ "'"]) -%}
        {%- set _ = named.update({name: "'" ~ name ~ "', " ~ kept}) -%}
    {%- endfor -%}
    {
        'code': '{{ code }}',
        'message_values': json_object({{ named.values() | join(', ') }}),
        'message': concat({{ message | join(', ') }})
    }
{%- endmacro %}

{# The list of those sentences whose condition holds. Each entry is a condition and the arguments of `sentence`. #}
{% macro sentences(entries) -%}
    list_filter(
        [{% for entry in entries %}if({{ entry[0] }}, {{ sentence(*entry[1:]) }}, null), {% endfor %}],
        lambda said: said is not null
    )
{%- endmacro %}

{# A list of sentences as one text, and as JSON for other languages. Null if it is empty. #}
{% macro in_english(list, separator='; ') -%}
    nullif(array_to_string([said.message for said in {{ list }}], '{{ separator }}'), '')
{%- endmacro %}

{% macro as_codes(list) -%}
    if(len({{ list }}) > 0, to_json([{ 'code': said.code, 'values': said.message_values } for said in {{ list }}]), null)
{%- endmacro %}

{# The inverse of the two above, for sentences that are only passed on: the first holds the whole English text. #}
{% macro as_sentences(english, codes) -%}
    list_transform(
        cast({{ codes }} as json[]),
        lambda said, place: {
            'code': said ->> 'code', 'message_values': said -> 'values', 'message': if(place = 1, {{ english }}, null)
        }
    )
{%- endmacro %}
