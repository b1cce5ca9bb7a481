"""The search for the cheapest catalogue sizes that keep the heads.

For fixed flows, the cheapest sizes are a linear programme in which a pipe may be made of several
sizes (`programme`). The search alternates that with the full solver (`problem`), so that flows and
sizes improve in turn. To leave a local optimum it sends the water another way round a loop
(`rerouting`). Mixed sizes are then rounded by an integer programme, and improved patch by patch
(`search`). Fires and bursts join the programme once a design has been seen to fail them. Only a
design that the full solver has passed is ever returned.
"""
