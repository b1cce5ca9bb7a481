<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% macro style(id, name, paragraph, run) %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:qFormat/><w:pPr>{{ paragraph|safe }}</w:pPr><w:rPr>{{ run|safe }}</w:rPr></w:style>
{% endmacro %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/><w:sz w:val="22"/><w:lang w:val="{{ 'uk-UA' if language == 'uk' else 'en-GB' }}"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:spacing w:before="100" w:after="60"/></w:pPr></w:style>
{{ style("Title", "Title", '', '<w:b/><w:sz w:val="36"/>') }}
{{ style("Heading1", "heading 1", '<w:keepNext/><w:spacing w:before="320"/><w:outlineLvl w:val="0"/>', '<w:b/><w:sz w:val="28"/>') }}
{{ style("Heading2", "heading 2", '<w:keepNext/><w:spacing w:before="200"/><w:outlineLvl w:val="1"/>', '<w:b/>') }}
{{ style("Lead", "Lead-in", '<w:keepNext/>', '') }}
{{ style("Alarm", "Alarm", '', '<w:b/><w:color w:val="B3151A"/>') }}
{{ style("Formula", "Formula", '<w:spacing w:before="20" w:after="20"/><w:ind w:left="900" w:hanging="450"/>', '') }}
{{ style("Picture", "Picture", '<w:keepNext/><w:jc w:val="center"/>', '') }}
{{ style("Caption", "caption", '<w:jc w:val="center"/>', '<w:sz w:val="20"/>') }}
{{ style("Remark", "Remark", '', '<w:i/><w:sz w:val="18"/>') }}
{% for id, side in [("Cell", "left"), ("Number", "right"), ("Head", "center")] %}
{{ style(id, "Table " ~ id, '<w:spacing w:before="10" w:after="10"/><w:jc w:val="' ~ side ~ '"/>', '<w:sz w:val="16"/>') }}
{% endfor %}
</w:styles>
