"""What the labels say of time: dates, calendars, and the order of the rows."""
