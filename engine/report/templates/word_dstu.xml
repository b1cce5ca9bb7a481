<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% import "word_parts.xml" as word %}
{% set seen = namespace(pictures=0) %}
{% macro blanks(text) %}{% for part in text|blanks %}{{ word.run(part, '<w:highlight w:val="yellow"/>' if loop.index is even else "") }}{% endfor %}{% endmacro %}
{% macro form(style, text, above=0) %}<w:p><w:pPr><w:pStyle w:val="{{ style }}"/><w:spacing w:before="{{ above }}"/></w:pPr>{{ blanks(text) }}</w:p>{% endmacro %}
{% macro field(type) %}<w:r><w:fldChar w:fldCharType="{{ type }}"/></w:r>{% endmacro %}
{% macro code(text) %}{{ field("begin") }}<w:r><w:instrText xml:space="preserve"> {{ text }} </w:instrText></w:r>{{ field("separate") }}{% endmacro %}
{% set entries = [words.introduction] %}
{% for chapter in note.chapters if not chapter.is_appendix %}{% set _ = entries.append(loop.index ~ " " ~ chapter.title) %}{% endfor %}
{% set closing = entries|length %}
{% set _ = entries.extend([words.conclusions, words.sources]) %}
{% for chapter in note.chapters %}{% if chapter.is_appendix %}{% set _ = entries.append(words.appendix ~ " " ~ note.marks[loop.index0] ~ " \n" ~ chapter.title) %}{% endif %}{% endfor %}
{% macro heading(place, on_new_page=true) %}
<w:p><w:pPr><w:pStyle w:val="Heading1"/>{% if on_new_page %}<w:pageBreakBefore/>{% endif %}</w:pPr><w:bookmarkStart w:id="{{ place }}" w:name="_Toc{{ 1000 + place }}"/>{% for line in entries[place].split("\n") %}{% if not loop.first %}<w:r><w:br/></w:r>{% endif %}{{ word.run(line) }}{% endfor %}<w:bookmarkEnd w:id="{{ place }}"/></w:p>
{% endmacro %}
{% macro formula(block) %}
{% set own = numbering.formula(block) %}
{{ word.paragraph("Lead", block.caption|tied) }}
{% if own.rules %}
<w:tbl><w:tblPr><w:tblW w:w="9921" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid><w:gridCol w:w="900"/><w:gridCol w:w="8021"/><w:gridCol w:w="1000"/></w:tblGrid>
{% for rule, number in own.rules %}
<w:tr><w:trPr><w:cantSplit/></w:trPr><w:tc>{{ word.paragraph("Cell", "", "", true) }}</w:tc><w:tc>{{ word.equation(rule, 55, "center") }}</w:tc><w:tc><w:tcPr><w:vAlign w:val="center"/></w:tcPr>{{ word.paragraph("FormulaNumber", number) }}</w:tc></w:tr>
{% endfor %}
</w:tbl>
{% endif %}
{% for term, text in own.meanings %}
<w:p>{{ word.opening("Where") }}{{ word.run(words.where if loop.first else "") }}<w:r><w:tab/></w:r>{{ word.meaning(term, text|tied ~ ("." if loop.last else ";")) }}</w:p>
{% endfor %}
{% if own.again and own.worked %}
{{ word.paragraph("Lead", (words.by if own.again|length == 1 else words.by_several) ~ " " ~ own.again|join(", ") ~ ":") }}
{% endif %}
{% for line in own.worked %}
{{ word.paragraph("Normal", line|tied) if line is string else word.equation(line, 62, "center") }}
{% endfor %}
{% endmacro %}
{% macro body(chapter) %}
{% for block in chapter.blocks %}
{% set reference = numbering.reference(chapter.blocks, loop.index0) %}
{% if reference and not chapter.is_appendix %}{{ word.paragraph("Lead", reference) }}{% endif %}
{% if block|kind == "Heading" %}
{{ word.paragraph("Heading2", numbering.caption(block)) }}
{% elif block|kind == "Text" %}
{{ word.paragraph("Alarm" if block.alarm else "Normal", block.text|tied) }}
{% elif block|kind == "Formula" %}
{{ formula(block) }}
{% elif block|kind == "Picture" %}
{% set seen.pictures = seen.pictures + 1 %}
{{ word.picture(block, seen.pictures, numbering.caption(block), 175) }}
{% elif not block.workbook_only %}
{{ word.table(block, numbering.caption(block), measure, "000000", "auto") }}
{% if note.remark(block) or not loop.last %}
{{ word.paragraph("Remark" if note.remark(block) else "Cell", note.remark(block)) }}
{% endif %}
{% endif %}
{% endfor %}
{% endmacro %}
<w:document {{ word.namespaces() }}>
<w:body>
{{ form("Centred", words.ministry) }}{{ form("Centred", words.school) }}{{ form("Centred", words.department) }}
{{ form("Title", words.work, 3000) }}{{ form("Centred", words.course) }}{{ form("Centred", words.topic) }}
{{ word.paragraph("Centred", note.subject or note.title, "<w:b/>") }}
{{ form("Signature", words.student, 2200) }}{{ form("Signature", words.teacher) }}{{ form("Signature", words.grade) }}
{{ form("Centred", words.place, 2600) }}
{{ word.paragraph("Unlisted", words.assignment) }}
{{ form("Normal", words.student) }}{{ form("Normal", words.variant) }}
{% if note.given %}{{ word.table(note.given, words.given, measure, "000000", "auto") }}{% endif %}
{{ form("Normal", words.dates, 240) }}{{ form("Normal", words.signed, 240) }}
{{ word.paragraph("Unlisted", words.contents) }}
{% for entry in entries %}
<w:p>{{ word.opening("TOC1") }}{% if loop.first %}{{ code('TOC \\o "1-1" \\h \\z') }}{% endif %}<w:hyperlink w:anchor="_Toc{{ 1000 + loop.index0 }}">{{ word.run(entry.replace("\n", "")) }}<w:r><w:tab/></w:r>{{ code("PAGEREF _Toc%d \\h" % (1000 + loop.index0)) }}{{ word.run(" ") }}{{ field("end") }}</w:hyperlink>{% if loop.last %}{{ field("end") }}{% endif %}</w:p>
{% endfor %}
{{ heading(0) }}{{ form("Normal", words.own) }}
{% for chapter in note.chapters if not chapter.is_appendix %}
{{ heading(loop.index, loop.index <= 2) }}
{% if loop.first %}{{ word.paragraph("Normal", note.subtitle) }}{% endif %}
{{ body(chapter) }}
{% endfor %}
{{ heading(closing) }}{{ form("Normal", words.own) }}
{{ heading(closing + 1) }}
{% for source in note.sources %}{{ form("Normal", loop.index ~ ". " ~ source) }}{% endfor %}
{% for chapter in note.chapters if chapter.is_appendix %}
{{ heading(closing + 1 + loop.index) }}
{{ body(chapter) }}
{% endfor %}
{{ word.paragraph("Cell", "") }}
{{ word.section(seen.pictures, 1134, 567, 1134, 1418) }}
</w:body>
</w:document>
