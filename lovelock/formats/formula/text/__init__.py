"""A formula as text: its dialect, comments, layout and declarations."""
