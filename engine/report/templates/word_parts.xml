{# What both styles of the Word note are made of. #}
{% macro namespaces() %}xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture"{% endmacro %}
{% macro run(text, look="") %}<w:r><w:rPr>{{ look|safe }}</w:rPr><w:t xml:space="preserve">{{ text }}</w:t></w:r>{% endmacro %}
{% macro opening(style, keep=false) %}<w:pPr><w:pStyle w:val="{{ style }}"/>{% if keep %}<w:keepNext/>{% endif %}</w:pPr>{% endmacro %}
{% macro paragraph(style, text, look="", keep=false) %}<w:p>{{ opening(style, keep) }}{{ run(text, look) }}</w:p>{% endmacro %}

{% macro math_run(text, look) %}<m:r>{% if look %}<m:rPr>{{ look|safe }}</m:rPr>{% endif %}<w:rPr><w:rFonts w:ascii="{{ 'Times New Roman' if 'nor' in look else 'Cambria Math' }}" w:hAnsi="{{ 'Times New Roman' if 'nor' in look else 'Cambria Math' }}"/></w:rPr><m:t xml:space="preserve">{{ text }}</m:t></m:r>{% endmacro %}
{% macro math(term) -%}
{% if term.kind == "row" %}{% for one in term.parts %}{{ math(one) }}{% endfor %}
{% elif term.kind == "fraction" %}<m:f><m:num>{{ math(term.parts[0]) }}</m:num><m:den>{{ math(term.parts[1]) }}</m:den></m:f>
{% elif term.kind == "index" %}<m:sSub><m:e>{{ math(term.parts[0]) }}</m:e><m:sub>{{ math(term.parts[1]) }}</m:sub></m:sSub>
{% elif term.kind == "power" %}<m:sSup><m:e>{{ math(term.parts[0]) }}</m:e><m:sup>{{ math(term.parts[1]) }}</m:sup></m:sSup>
{% elif term.kind == "root" %}<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{{ math(term.parts[0]) }}</m:e></m:rad>
{% elif term.kind == "brackets" %}<m:d><m:e>{{ math(term.parts[0]) }}</m:e></m:d>
{% elif term.kind == "bars" %}<m:d><m:dPr><m:begChr m:val="|"/><m:endChr m:val="|"/></m:dPr><m:e>{{ math(term.parts[0]) }}</m:e></m:d>
{% elif term.kind == "word" or term.text == "Re" %}{{ math_run(term.text, "<m:nor/>") }}
{% else %}{{ math_run(term.text, "") }}
{% endif %}
{%- endmacro %}
{% macro equation(one, width, side) %}
{% for row in one.rows(width) %}
<w:p>{{ opening("Formula", not loop.last) }}<m:oMathPara><m:oMathParaPr><m:jc m:val="{{ side }}"/></m:oMathParaPr><m:oMath>
{# LibreOffice wants something on both sides of an equals sign. #}
{% if not loop.first %}{{ math_run(" ", "<m:nor/>") }}{% endif %}
{% for term in row %}{{ math(term) }}{% endfor %}
{% if not loop.last or one.unit %}{{ math_run(" " ~ (one.unit if loop.last else ""), "<m:nor/>") }}{% endif %}
</m:oMath></m:oMathPara></w:p>
{% endfor %}
{% endmacro %}
{% macro meaning(term, text) %}<m:oMath>{{ math(term) }}</m:oMath>{{ run(" – " ~ text) }}{% endmacro %}

{% macro picture(block, number, caption, widest_mm) %}
{% set emu = 36000 * [1, widest_mm / block.size_mm[0]]|min %}
{% set cx, cy = (block.size_mm[0] * emu)|int, (block.size_mm[1] * emu)|int %}
<w:p>{{ opening("Picture") }}<w:r><w:drawing><wp:inline><wp:extent cx="{{ cx }}" cy="{{ cy }}"/><wp:docPr id="{{ number }}" name="{{ number }}.png" descr="{{ block.caption }}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="{{ number }}" name="{{ number }}.png"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="rId{{ number }}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{{ cx }}" cy="{{ cy }}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>
{{ paragraph("Caption", caption|tied) }}
{% endmacro %}

{% macro head(text, size, fill, span=1, is_turned=false) %}<w:tc><w:tcPr><w:gridSpan w:val="{{ span }}"/><w:shd w:val="clear" w:color="auto" w:fill="{{ fill }}"/>{% if is_turned %}<w:textDirection w:val="btLr"/>{% endif %}<w:vAlign w:val="center"/></w:tcPr>{{ paragraph("Head", text, size, true) }}</w:tc>{% endmacro %}
{% macro table(grid, caption, measure, ink, fill) %}
{{ paragraph("TableCaption", caption|tied) }}
{% set fit = measure.fit(grid) %}
{% set size = '<w:sz w:val="%d"/>' % (2 * fit.font_pt) %}
<w:tbl><w:tblPr><w:tblW w:w="{{ measure.width_twips }}" w:type="dxa"/><w:tblBorders>{% for side in ["top", "left", "bottom", "right", "insideH", "insideV"] %}<w:{{ side }} w:val="single" w:sz="4" w:space="0" w:color="{{ ink }}"/>{% endfor %}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="50" w:type="dxa"/><w:right w:w="50" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in fit.column_twips %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>
{% if grid.groups %}
<w:tr><w:trPr><w:tblHeader/></w:trPr>{% for text, span in grid.groups %}{{ head(text, size, fill, span) }}{% endfor %}</w:tr>
{% endif %}
<w:tr><w:trPr><w:cantSplit/>{% if fit.is_turned %}<w:trHeight w:val="2600"/>{% endif %}<w:tblHeader/></w:trPr>{% for field in grid.fields %}{{ head(field.heading, size, fill, 1, fit.is_turned) }}{% endfor %}</w:tr>
{% for row in grid.printed_rows %}
{# A short table stays on one page, and no table leaves its first or its last row alone. #}
{% set keep = not loop.last and (loop.length * fit.font_pt <= 230 or loop.first or loop.revindex == 2) %}
<w:tr><w:trPr><w:cantSplit/></w:trPr>{% for field in grid.fields %}<w:tc>{{ paragraph("Cell" if field.decimals is none else "Number", field.shown(row)|tied, ("<w:b/>" if row in grid.strong_rows else "") ~ size, keep) }}</w:tc>{% endfor %}</w:tr>
{% endfor %}
</w:tbl>
{% endmacro %}

{% macro section(pictures, top, right, bottom, left) %}
<w:sectPr><w:headerReference w:type="default" r:id="rId{{ pictures + 1 }}"/><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="{{ top }}" w:right="{{ right }}" w:bottom="{{ bottom }}" w:left="{{ left }}" w:header="500" w:footer="500" w:gutter="0"/><w:titlePg/></w:sectPr>
{% endmacro %}
