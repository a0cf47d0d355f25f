"""Results as text and as HTML. Users' text stays text in both."""

__all__: list[str] = []
