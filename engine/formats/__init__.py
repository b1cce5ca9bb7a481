"""Reading what users give: attribute values and table files."""
