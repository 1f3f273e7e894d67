"""Any N(S), and the damage models that plugins write themselves."""
