<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% import "word_parts.xml" as word %}
{% set seen = namespace(pictures=0) %}
<w:document {{ word.namespaces() }}>
<w:body>
{{ word.paragraph("Title", note.title) }}
{{ word.paragraph("Normal", note.subtitle) }}
{% for chapter in note.chapters %}
{{ word.paragraph("Heading1", note.headings[loop.index0]) }}
{% for block in chapter.blocks %}
{% if block|kind == "Heading" %}
{{ word.paragraph("Heading2", block.text) }}
{% elif block|kind == "Text" %}
{{ word.paragraph("Alarm" if block.alarm else "Normal", block.text|tied) }}
{% elif block|kind == "Formula" %}
{{ word.paragraph("Lead", block.caption|tied) }}
{% for line in block.equations %}
{{ word.paragraph("Formula", line|tied) if line is string else word.equation(line, 80, "left") }}
{% endfor %}
{% if numbering.formula(block).meanings %}
<w:p>{{ word.opening("Where") }}{{ word.run(words.where ~ " ") }}{% for term, text in numbering.formula(block).meanings %}{{ word.meaning(term, text|tied ~ ("." if loop.last else "; ")) }}{% endfor %}</w:p>
{% endif %}
{% elif block|kind == "Picture" %}
{% set seen.pictures = seen.pictures + 1 %}
{{ word.picture(block, seen.pictures, note.caption(block), 180) }}
{% else %}
{% if not block.workbook_only %}
{{ word.table(block, note.caption(block), measure, "8793A0", "E9EEF4") }}
{% endif %}
{{ word.paragraph("Remark" if note.remark(block) else "Cell", note.remark(block)) }}
{% endif %}
{% endfor %}
{% endfor %}
{{ word.section(seen.pictures, 1020, 680, 907, 1020) }}
</w:body>
</w:document>
