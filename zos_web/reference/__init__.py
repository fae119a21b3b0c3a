"""Published figures and an organisation's own, and how a precondition takes one."""
