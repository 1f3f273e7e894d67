"""What in a damage case contradicts the rest."""
