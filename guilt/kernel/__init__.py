"""The compiled code. It sees only arrays and numbers, allocates nothing and holds no GIL."""
