"""From compiled logic and evidence to the measures of outcomes."""
