"""Forms for users' TOML files, made from the schemas that check them."""
