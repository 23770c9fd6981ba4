"""The settings pages and the first start. Each form is made from the models of site.toml and their labels."""
