"""The table in which dispatchers revise estimates."""
