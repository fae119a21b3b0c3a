"""A result as blocks: facts, tables, pictures and sentences, grouped into panels and chapters.

The result page, the passport, the workbook and the terminal only render these. Texts and figures come in the
language of `zos_web.locale.language()`. To show a new part of a result, write a function from an `Assessment` to a
`Panel`, and list it in `contents.py`.
"""
