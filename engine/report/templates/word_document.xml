<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% macro run(text, look="") %}<w:r><w:rPr>{{ look|safe }}</w:rPr><w:t xml:space="preserve">{{ text }}</w:t></w:r>{% endmacro %}
{% macro paragraph(style, text, look="", keep=false) %}<w:p><w:pPr><w:pStyle w:val="{{ style }}"/>{% if keep %}<w:keepNext/>{% endif %}</w:pPr>{{ run(text, look) }}</w:p>{% endmacro %}
{% macro head(text, size, span=1) %}<w:tc><w:tcPr><w:gridSpan w:val="{{ span }}"/><w:shd w:val="clear" w:color="auto" w:fill="E9EEF4"/><w:vAlign w:val="center"/></w:tcPr>{{ paragraph("Head", text, size, true) }}</w:tc>{% endmacro %}
{% set positions = {"": "", "_": '<w:vertAlign w:val="subscript"/>', "^": '<w:vertAlign w:val="superscript"/>'} %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture">
<w:body>
{{ paragraph("Title", note.title) }}
{{ paragraph("Normal", note.subtitle) }}
{% for chapter in note.chapters %}
{{ paragraph("Heading1", loop.index ~ ". " ~ chapter.title) }}
{% for block in chapter.blocks %}
{% if block|kind == "Heading" %}
{{ paragraph("Heading2", block.text) }}
{% elif block|kind == "Text" %}
{{ paragraph("Alarm" if block.alarm else "Normal", block.text) }}
{% elif block|kind == "Formula" %}
{{ paragraph("Lead", block.caption) }}
{% for line in block.runs %}
<w:p><w:pPr><w:pStyle w:val="Formula"/>{% if not loop.last %}<w:keepNext/>{% endif %}</w:pPr>{% for position, text in line %}{{ run(text, positions[position]) }}{% endfor %}</w:p>
{% endfor %}
{% elif block|kind == "Picture" %}
{% set n, cx, cy = note.number_of(block), (block.size_mm[0] * 36000)|int, (block.size_mm[1] * 36000)|int %}
<w:p><w:pPr><w:pStyle w:val="Picture"/></w:pPr><w:r><w:drawing><wp:inline><wp:extent cx="{{ cx }}" cy="{{ cy }}"/><wp:docPr id="{{ n }}" name="{{ n }}.png" descr="{{ block.caption }}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="{{ n }}" name="{{ n }}.png"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="rId{{ n }}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{{ cx }}" cy="{{ cy }}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>
{{ paragraph("Caption", note.caption(block)) }}
{% else %}
{% if not block.workbook_only %}
{{ paragraph("Lead", note.caption(block)) }}
{% set size = '<w:sz w:val="%d"/>' % (2 * font_pt(block)) %}
<w:tbl><w:tblPr><w:tblW w:w="5000" w:type="pct"/><w:tblBorders>{% for side in ["top", "left", "bottom", "right", "insideH", "insideV"] %}<w:{{ side }} w:val="single" w:sz="4" w:space="0" w:color="8793A0"/>{% endfor %}</w:tblBorders><w:tblCellMar><w:left w:w="50" w:type="dxa"/><w:right w:w="50" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in widths(block) %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>
{% if block.groups %}
<w:tr><w:trPr><w:tblHeader/></w:trPr>{% for text, span in block.groups %}{{ head(text, size, span) }}{% endfor %}</w:tr>
{% endif %}
<w:tr><w:trPr><w:tblHeader/></w:trPr>{% for field in block.fields %}{{ head(field.heading, size) }}{% endfor %}</w:tr>
{% for row in block.printed_rows %}
{% set keep = block.is_short and not loop.last %}
<w:tr><w:trPr><w:cantSplit/></w:trPr>{% for field in block.fields %}<w:tc>{{ paragraph("Cell" if field.decimals is none else "Number", field.shown(row), ("<w:b/>" if row in block.strong_rows else "") ~ size, keep) }}</w:tc>{% endfor %}</w:tr>
{% endfor %}
</w:tbl>
{% endif %}
{{ paragraph("Remark" if note.remark(block) else "Cell", note.remark(block)) }}
{% endif %}
{% endfor %}
{% endfor %}
<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="907" w:right="680" w:bottom="1020" w:left="1020" w:header="450" w:footer="450" w:gutter="0"/></w:sectPr>
</w:body>
</w:document>
