"""The engines, which know forms and never a polynomial's name, and the planner among them."""
