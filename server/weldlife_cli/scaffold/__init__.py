"""Starting points for plugins."""
