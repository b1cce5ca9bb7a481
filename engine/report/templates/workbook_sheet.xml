<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# Text goes in as an inline string, so that "=1+1" is never a formula. #}
{% macro words(place, style, value) %}<c r="{{ place }}" s="{{ style }}" t="inlineStr"><is><t xml:space="preserve">{{ text(value) }}</t></is></c>{% endmacro %}
{% set letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ" %}
<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<sheetViews><sheetView workbookViewId="0"><pane ySplit="2" topLeftCell="A3" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>
{% for field in grid.fields %}
<col min="{{ loop.index }}" max="{{ loop.index }}" width="{{ width(field) + 3 }}" customWidth="1"/>
{% endfor %}
</cols>
<sheetData>
<row r="1">{{ words("A1", 10, caption) }}</row>
<row r="2">{% for field in grid.fields %}{{ words(letters[loop.index0] ~ 2, 20, (field.group ~ ": " if field.group else "") ~ field.heading) }}{% endfor %}</row>
{% for row in range(grid|length) %}
{% set bold = 10 if row in grid.strong_rows else 0 %}
<row r="{{ row + 3 }}">
{%- for field in grid.fields %}
{%- set value = field.values[row] %}
{%- if value is string %}{% if value %}{{ words(letters[loop.index0] ~ (row + 3), bold, value) }}{% endif %}
{%- elif value is not empty %}<c r="{{ letters[loop.index0] }}{{ row + 3 }}" s="{{ bold + (0 if field.decimals is none else field.decimals + 1) }}"><v>{{ "%.12g"|format(value) }}</v></c>
{%- endif %}
{%- endfor %}</row>
{% endfor %}
</sheetData>
</worksheet>
