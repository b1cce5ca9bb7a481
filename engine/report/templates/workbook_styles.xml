<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# Styles 0-9 are plain and 10-19 bold: general, then 0 to 8 decimals. 20 is a heading. #}
<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<numFmts count="9">
{% for decimals in range(9) %}
<numFmt numFmtId="{{ 164 + decimals }}" formatCode="0{{ '.' if decimals else '' }}{{ '0' * decimals }}"/>
{% endfor %}
</numFmts>
<fonts count="2"><font><sz val="10"/><name val="Arial"/></font><font><b/><sz val="10"/><name val="Arial"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill><fill><patternFill patternType="solid"><fgColor rgb="FFE9EEF4"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="21">
{% for font in range(2) %}
{% for format in range(10) %}
<xf numFmtId="{{ 163 + format if format else 0 }}" fontId="{{ font }}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
{% endfor %}
{% endfor %}
<xf numFmtId="0" fontId="1" fillId="2" borderId="0" xfId="0" applyFont="1" applyFill="1" applyAlignment="1"><alignment horizontal="center" vertical="center" wrapText="1"/></xf>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>
