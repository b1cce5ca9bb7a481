"""The Processing algorithms: layers in, one engine step, styled layers out."""
