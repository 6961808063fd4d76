# `make docs` builds this site. manual/hooks.py adds index.md, CONTRIBUTING.md and the pages under reference/.
site_name: Dutyline
site_dir: build/site
use_directory_urls: false
strict: true
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
not_in_nav: /files/
hooks: [manual/hooks.py]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.tabs]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  # The same anchors as in the repository.
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start: index.md
  - Planning:
      - planning.md
      - cabin.md
      - schedules.md
      - solver.md
      - seats.md
      - methods.md
      - rostering.md
      - several-plans.md
      - rostering-method.md
      - pay.md
      - lists.md
      - analysis.md
      - workflow.md
      - report.md
  - The day:
      - recovery.md
      - tracking.md
      - recovery-method.md
  - Writing rules:
      - tutorial.md
      - cookbook.md
      - rules.md
      - calendar.md
      - timeline.md
      - authoring.md
      - editors.md
      - tracing.md
      - plugins.md
      - Shipped rules: [easa.md, easa-long-haul.md, eu-working-time.md, far117.md, canada.md]
  - The service:
      - service.md
      - questions.md
      - http.md
      - operating.md
      - deploying.md
  - Python:
      - python.md
      - own-method.md
      - stream.md
  - Reference:
      - reference.md
      - formats.md
      - exports.md
      - glossary.md
      - upgrading.md
      - reference/commands.md
      - reference/grpc.md
      - reference/codes.md
      - reference/parameters.md
      - Python API:
          - reference/legality.md
          - reference/solver.md
          - reference/legality.stream.md
          - reference/legality.files.md
          - reference/legality.report.md
  - Inside:
      - mathematics.md
      - search.md
      - performance.md
      - architecture.md
      - CONTRIBUTING.md
      - credits.md
