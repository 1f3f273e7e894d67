"""From a model, a toe and loads to a weld line case."""
