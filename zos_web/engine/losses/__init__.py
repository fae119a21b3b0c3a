"""From measures to money: risk, the workforce's losses and premiums."""
