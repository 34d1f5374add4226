"""Private. A list with a row for each product that holds a module, and the exhibit that each row makes."""
