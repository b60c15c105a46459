"""The engine for dense graphs, whose frontiers are wide in every order."""
