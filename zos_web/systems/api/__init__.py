"""Systems, their models, revisions and preconditions over REST."""
