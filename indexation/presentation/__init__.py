"""Results put into words and pictures, for pages, documents and the API alike."""
