"""Ready-made behaviours. Each uses only the public interface, so copy one to start your own."""
