"""The desktop: menu and toolbar. It calls the Processing algorithms and holds no engineering."""
