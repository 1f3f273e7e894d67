"""The built-in plugins. They use only what `weldlife` and `weldlife_files` export."""
