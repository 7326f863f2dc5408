site_name: evaaccess
site_dir: build/site
strict: true
use_directory_urls: false  # So that the pages open from a folder, with no server.
exclude_docs: "*.py"
hooks: [docs/site_pages.py]
extra_css: [site.css]

theme:
  name: readthedocs
  highlightjs: false  # It would be fetched from the web. Pygments colours the code instead.

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            inherited_members: true
            filters: ["!^_"]
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - index.md
  - walks.md
  - Your data: [pandas.md, records.md, grids.md, files.md, command-line.md, excel.md]
  - Methods:
      - choosing.md
      - uncertainty.md
      - predictive.md
      - covariates.md
      - peaks.md
      - regional.md
      - floods.md
      - durations.md
      - order-statistics.md
      - plots.md
  - Background: [other-tools.md, mike.md, performance.md, measurements.md, examples.md, architecture.md]
  - Reference:
      - api.md
      - reference/index.md
      - reference/accessor.md
      - reference/results.md
      - reference/functions.md
