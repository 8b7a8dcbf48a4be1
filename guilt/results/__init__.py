"""From finished points to one dataset; its file, its table and its CSV."""
