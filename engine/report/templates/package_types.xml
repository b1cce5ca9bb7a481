<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Default Extension="png" ContentType="image/png"/>
{% for path, type in types.items() %}
<Override PartName="/{{ folder }}/{{ path }}" ContentType="application/vnd.openxmlformats-officedocument.{{ family }}.{{ type }}+xml"/>
{% endfor %}
</Types>
