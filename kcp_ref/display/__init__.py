"""Results as text and as HTML. Users' text stays text in both."""
