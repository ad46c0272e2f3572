# The manual as a site. `make site` builds it into site/.
site_name: boxgirder
site_description: Shell finite-element models of steel box-girder bridges, from parameters to Eurocode checks
# Links then name a file, so the pages also open from a folder, with no server.
use_directory_urls: false

exclude_docs: |
  /draw/

validation:
  nav:
    omitted_files: warn
    not_found: warn
    absolute_links: warn
  links:
    not_found: warn
    anchors: warn
    absolute_links: warn
    unrecognized_links: warn

theme:
  name: material
  # The site asks nothing of another host. A web font or a `repo_url` would.
  font: false
  icon:
    logo: material/bridge
  palette:
    primary: blue grey
    accent: blue
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - navigation.top
    - search.highlight

extra:
  generator: false

extra_css:
  - site.css

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  # The hooks give the headings the same anchors as on GitHub.
  - toc:
      permalink: true
      toc_depth: 3

hooks:
  - .ci/site_hooks.py

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            allow_inspection: false
            docstring_style: google
            filters: ["!^_", "!^model_config$", "!^idle_keys$"]
            heading_level: 2
            inherited_members: true
            line_length: 90
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            signature_crossrefs: true

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/first-girder.md
      - tutorials/reading-a-report.md
      - tutorials/python-local-model.md
      - tutorials/python-scf-study.md
      - tutorials/python-convergence.md
  - How-to guides:
      - how-to/installing.md
      - how-to/upgrading.md
      - how-to/scf-study.md
      - how-to/convergence.md
      - how-to/global-results.md
      - Writing plug-ins:
          - how-to/plugins/index.md
          - how-to/plugins/stage-plugins.md
          - how-to/plugins/model-plugins.md
          - how-to/plugins/importer-plugins.md
          - how-to/plugins/element-plugins.md
          - how-to/plugins/solver-plugins.md
          - how-to/plugins/probe-plugins.md
          - how-to/plugins/code-plugins.md
  - Reference:
      - Input:
          - reference/study-file.md
          - reference/commands.md
          - reference/units-and-tables.md
          - reference/keys.md
      - Structures:
          - reference/models.md
          - reference/local-models.md
          - reference/whole-bridges.md
      - Analyses and checks:
          - reference/stress-concentrations.md
          - reference/convergence-and-sweeps.md
          - reference/traffic.md
          - reference/fatigue.md
          - reference/weld-scan.md
          - reference/uls.md
          - reference/buckling.md
          - reference/towers-and-connections.md
          - reference/collapse.md
      - Output:
          - reference/verdicts.md
          - reference/report.md
          - reference/results.md
      - Python:
          - reference/python.md
          - reference/api.md
          - pipeline: reference/api-pipeline.md
          - models: reference/api-models.md
          - core: reference/api-core.md
          - geometry: reference/api-geometry.md
          - geometry.importers: reference/api-geometry-importers.md
          - solvers: reference/api-solvers.md
          - postproc.codes: reference/api-postproc-codes.md
          - postproc.fatigue: reference/api-postproc-fatigue.md
          - postproc.probes: reference/api-postproc-probes.md
          - postproc.stage: reference/api-postproc-stage.md
          - postproc.statics: reference/api-postproc-statics.md
          - postproc.stress: reference/api-postproc-stress.md
          - postproc.traffic: reference/api-postproc-traffic.md
          - postproc.uls: reference/api-postproc-uls.md
      - reference/glossary.md
      - reference/documents.md
  - Theory:
      - theory/method.md
      - theory/limits.md
      - theory/validation.md
      - theory/messina.md
      - theory/section-example.md
      - theory/performance.md
      - theory/architecture.md
  - Gallery: gallery.md
