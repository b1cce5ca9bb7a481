<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% macro style(id, name, paragraph, run="") %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:qFormat/><w:pPr>{{ paragraph|safe }}</w:pPr><w:rPr>{{ run|safe }}</w:rPr></w:style>
{% endmacro %}
{% set flush = '<w:ind w:firstLine="0"/>' %}
{% set centred = flush ~ '<w:jc w:val="center"/>' %}
{% set single = ' w:line="240" w:lineRule="auto"/>' %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/><w:sz w:val="{{ 28 if by_dstu else 22 }}"/><w:lang w:val="{{ 'uk-UA' if language == 'uk' else 'en-GB' }}"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/>
{% if by_dstu %}
<w:spacing w:line="360" w:lineRule="auto"/><w:ind w:firstLine="709"/><w:jc w:val="both"/>
{% else %}
<w:spacing w:before="100" w:after="60"/>
{% endif %}
</w:pPr></w:style>
{% if by_dstu %}
{{ style("Title", "Title", centred, '<w:b/><w:caps/><w:sz w:val="36"/>') }}
{{ style("Heading1", "heading 1", '<w:keepNext/><w:spacing w:before="360" w:after="240"/>' ~ centred ~ '<w:outlineLvl w:val="0"/>', '<w:b/><w:caps/>') }}
{{ style("Unlisted", "Heading outside the contents", '<w:keepNext/><w:pageBreakBefore/><w:spacing w:after="240"/>' ~ centred, '<w:b/><w:caps/>') }}
{{ style("Heading2", "heading 2", '<w:keepNext/><w:spacing w:before="240" w:after="120"/><w:outlineLvl w:val="1"/>', '<w:b/>') }}
{{ style("TOC1", "toc 1", '<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="9921"/></w:tabs>' ~ flush ~ '<w:jc w:val="left"/>') }}
{{ style("Centred", "Centred", centred) }}
{{ style("Signature", "Signature", '<w:ind w:left="4500" w:firstLine="0"/><w:jc w:val="left"/>') }}
{{ style("Alarm", "Alarm", '', '<w:b/>') }}
{{ style("Formula", "Formula", '<w:spacing w:before="100" w:after="140"' ~ single ~ centred) }}
{{ style("FormulaNumber", "Formula number", '<w:spacing' ~ single ~ flush ~ '<w:jc w:val="right"/>') }}
{{ style("Where", "Symbols", '<w:tabs><w:tab w:val="left" w:pos="425"/></w:tabs><w:ind w:left="425" w:hanging="425"/><w:jc w:val="left"/>') }}
{{ style("Caption", "caption", '<w:spacing w:after="200"/>' ~ centred) }}
{{ style("TableCaption", "Table caption", '<w:keepNext/><w:spacing w:before="120"/><w:jc w:val="left"/>') }}
{{ style("Remark", "Remark", '<w:spacing w:before="60"/>', '<w:sz w:val="24"/>') }}
{% else %}
{{ style("Title", "Title", '', '<w:b/><w:sz w:val="36"/>') }}
{{ style("Heading1", "heading 1", '<w:keepNext/><w:spacing w:before="320"/><w:outlineLvl w:val="0"/>', '<w:b/><w:sz w:val="28"/>') }}
{{ style("Heading2", "heading 2", '<w:keepNext/><w:spacing w:before="200"/><w:outlineLvl w:val="1"/>', '<w:b/>') }}
{{ style("Alarm", "Alarm", '', '<w:b/><w:color w:val="B3151A"/>') }}
{{ style("Formula", "Formula", '<w:spacing w:before="40" w:after="40"/><w:ind w:left="450"/>') }}
{{ style("Where", "Symbols", '', '<w:sz w:val="20"/>') }}
{{ style("Caption", "caption", centred, '<w:sz w:val="20"/>') }}
{{ style("TableCaption", "Table caption", '<w:keepNext/>') }}
{{ style("Remark", "Remark", '', '<w:i/><w:sz w:val="18"/>') }}
{% endif %}
{{ style("Lead", "Lead-in", '<w:keepNext/>') }}
{{ style("Picture", "Picture", '<w:keepNext/><w:spacing w:before="120" w:after="60"' ~ single ~ centred) }}
{{ style("Header", "header", '<w:spacing w:before="0" w:after="0"' ~ single ~ flush ~ '<w:jc w:val="right"/>') }}
{% for id, side in [("Cell", "left"), ("Number", "right"), ("Head", "center")] %}
{{ style(id, "Table " ~ id, '<w:spacing w:before="10" w:after="10"' ~ single ~ flush ~ '<w:jc w:val="' ~ side ~ '"/>', '<w:sz w:val="%d"/>' % (24 if by_dstu else 16)) }}
{% endfor %}
</w:styles>
