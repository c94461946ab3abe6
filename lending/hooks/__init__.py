"""What this app registers with the layers below it: a module for each registry."""
