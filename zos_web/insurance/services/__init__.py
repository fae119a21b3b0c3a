"""Every write of this app. Each checks the actor, is one transaction, and ends with its audit record."""
