"""What joins the apps into one service: settings, routes, and the processes that serve them."""
