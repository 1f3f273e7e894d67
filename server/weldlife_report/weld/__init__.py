"""What is shown of a weld line."""
