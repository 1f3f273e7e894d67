version: v2
modules:
  - path: protos
lint:
  use: [STANDARD, COMMENTS]
  # The folder is the stubs' Python package, and `weldlife` is the engine's.
  except: [PACKAGE_DIRECTORY_MATCH]
breaking:
  use: [FILE]
