"""Sets up Jupyter inside the checkout and runs the notebooks. The science is all in Go."""
