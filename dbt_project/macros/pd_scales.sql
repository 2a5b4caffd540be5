{# The two scales on which pd_1y is shown. docs/model-card.md has them as tables. #}

{# The master scale: grade 1 ends at the first of these probabilities. The last grade but one is open; the last is default. #}
{% macro pd_grade(pd) -%}
    {%- set ends = [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 1] -%}
    case
        {% for end in ends %}when {{ pd }} < {{ end }} then {{ loop.index }} {% endfor %}
        when {{ pd }} = 1 then {{ ends | length + 1 }}
    end
{%- endmacro %}

{#
    The notch, from 1 (AAA) to 21 (C), nearest to a rating score, but no better than the probability allows.
    Each notch from AAA on needs a probability under its ceiling. The notches from B down say that default is a
    real risk, so each also needs a least probability: the line alone would give them to a sound firm for being small.
#}
{% macro capped_notch(score, pd) -%}
    {%- set ceilings = [
        0.0005, 0.001, 0.001, 0.001, 0.0025, 0.0025, 0.0025, 0.005, 0.0075, 0.01,
        0.0175, 0.025, 0.04, 0.07, 0.11, 0.16, 0.25, 0.4, 0.55, 0.75
    ] -%}
    cast(greatest(
        least(
            floor({{ score }} + 0.5),
            14 {% for least_pd in [0.001, 0.0025, 0.005, 0.02, 0.08, 0.25, 0.5] %} + cast({{ pd }} >= {{ least_pd }} as integer){% endfor %}
        ),
        case {% for ceiling in ceilings %}when {{ pd }} < {{ ceiling }} then {{ loop.index }} {% endfor %}else 21 end
    ) as integer)
{%- endmacro %}
