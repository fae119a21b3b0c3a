"""The mathematics: a validated, immutable model in, a result out.

It needs no Django. It builds a large BDD in a child process, through a temporary folder, and does no other I/O.
"""

# Stored with every result. It changes whenever a figure can.
VERSION = "1.2.0"
