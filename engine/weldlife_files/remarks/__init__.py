"""What a file says beside its numbers: gathered once, and doubted alike by every reader."""
