site_name: h2opt
site_description: Size green-hydrogen plants and their finance.
copyright: The h2opt contributors, under the MIT licence
use_directory_urls: false  # The built site then opens from a folder, with no server.
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false
  palette:
    primary: teal
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here:
      - index.md
      - concepts.md
      - tutorial.md
  - Examples:
      - examples/launch.md
      - examples/convergence.md
      - examples/price-sweep.md
  - How-to guides:
      - inputs.md
      - searches.md
      - comparing.md
      - life.md
      - finance.md
      - decisions.md
      - scenarios.md
      - bound.md
      - report.md
      - results.md
      - own-kind.md
      - own-model.md
      - upgrading.md
  - Plants:
      - hybrid.md
      - custom.md
      - river.md
      - small-hydro.md
      - backup.md
      - station.md
      - equipment.md
  - Reference:
      - study-file.md
      - api.md
      - reference.md
  - Evidence:
      - validation.md
      - validation-tables.md
      - reproducing.md
      - performance.md
  - developing.md
