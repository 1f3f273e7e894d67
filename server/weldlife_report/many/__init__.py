"""Many cases at once: their order, and what they share."""
