"""From a chapter and its parameters to cells and outputs, for the build and the browser alike.

`prepare` cuts a chapter into cells, `run` executes them, `references` numbers what they showed, and
`outputs` and `download` turn that into HTML and a notebook. Nothing here needs Sphinx or a kernel.
"""
