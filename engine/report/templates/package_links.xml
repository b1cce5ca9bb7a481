<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# The styles come first, so picture or sheet n has the id rId(n). #}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
{% for path, type in links.items() %}
<Relationship Id="rId{{ loop.index0 }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{{ type }}" Target="{{ path }}"/>
{% endfor %}
</Relationships>
