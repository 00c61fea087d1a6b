"""Who would bear a default today. It stores nothing."""
