"""The sheet's parts, in millimetres from its lower left corner."""

SIZE_MM = (594.0, 420.0)  # A2
LEFT, BOTTOM, RIGHT, TOP = 20.0, 5.0, 589.0, 415.0  # of the frame
BLOCK_LEFT, BLOCK_TOP = RIGHT - 185, BOTTOM + 55  # of the title block
