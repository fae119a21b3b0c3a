"""What the server does for the editor's page: it reads formulas and forms, validates, computes, merges and saves."""
