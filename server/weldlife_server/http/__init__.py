"""HTTP/JSON by the Connect protocol, and the console."""
