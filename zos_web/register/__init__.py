"""The risk register and the action plan: all of an organisation's systems at once."""
