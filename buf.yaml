version: v2
modules:
  - path: protos
lint:
  use: [STANDARD, COMMENTS]
  # The folder is the stubs' Python package, and `weldlife` is the engine's.
  except: [PACKAGE_DIRECTORY_MATCH]
breaking:
  use: [FILE]
  # The first release had no go_package, so Go callers had to name one, and theirs still wins.
  except: [FILE_SAME_GO_PACKAGE]
