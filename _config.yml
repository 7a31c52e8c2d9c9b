# `fertlib build` stages this file beside the executed chapters. docs/architecture.md explains.
title: fertlib
author: The fertlib developers
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off" # fertlib has already executed them.

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

# Give the address here, or in FERTLIB_REPOSITORY_URL, for the repository and edit buttons.
repository:
  url: ""
  branch: main

html:
  home_page_in_navbar: false
  favicon: _static/icon.svg

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx_exercise
    - fertlib._publish.sphinx_extension
  recursive_update: true
  config:
    language: en
    default_role: code
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries: false
    myst_heading_anchors: 0
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_context:
      default_mode: auto
    mathjax3_config:
      options:
        enableMenu: false # Its items would load scripts that the site does not carry.
    html_theme_options:
      navbar_persistent: [] # Otherwise there are two search buttons and no menu on a phone.
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
