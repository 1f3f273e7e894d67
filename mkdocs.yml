site_name: Weldlife
site_description: Fatigue assessment of welded and cast steel and iron details
strict: true
use_directory_urls: false

# It adds the README as the first page, the reference, and the files that pages link to.
hooks:
  - scripts/manual/hooks.py

not_in_nav: /repository/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the theme's fonts would come from another host
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - search.highlight

plugins:
  - search:
      separator: '[\s,:!=\[\]()"`/]+|\.(?!\d)'

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 2
      # The anchors that the pages have when they are read in the repository.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Weldlife: index.md
  - Tutorial: tutorial.md
  - Cases:
      - Overview: cases.md
      - loadings.md
      - damage.md
      - local-stress.md
      - traffic.md
      - psd.md
      - columnar.md
      - weld-lines.md
      - counting.md
      - cracks.md
      - reliability.md
      - defects.md
      - sn-fit.md
  - codes.md
  - notices.md
  - Files and commands:
      - commands.md
      - files.md
      - tables.md
      - file-notices.md
  - reports.md
  - python.md
  - The service:
      - grpc.md
      - http.md
      - console.md
      - monitors.md
      - operations.md
      - security.md
      - settings.md
      - failures.md
      - store-formats.md
  - Plugins:
      - Overview: plugins.md
      - plugins/basics.md
      - plugins/codes.md
      - plugins/annexes.md
      - plugins/rules.md
      - plugins/curved-laws.md
      - plugins/mean-stress.md
      - plugins/checks.md
      - plugins/formats.md
      - plugins/model-formats.md
      - plugins/traffic.md
      - plugins/cracks.md
      - plugins/models.md
      - plugins/testing.md
  - Methods:
      - Counting and damage: methods.md
      - Crack growth: methods/cracks.md
      - Failure probability: methods/reliability.md
      - Defects in castings: methods/defects.md
      - S-N fitting: methods/sn-fit.md
  - Validation:
      - Counting, damage and loads: validation.md
      - Crack growth: validation/cracks.md
      - Failure probability: validation/reliability.md
      - Cast iron joints: validation/defects.md
      - S-N fitting: validation/sn-fit.md
  - performance.md
  - glossary.md
  - Reference:
      - Overview: reference.md
  - architecture.md
