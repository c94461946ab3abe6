"""Reading bank statements, and telling what their lines are. Nothing here touches the database."""
